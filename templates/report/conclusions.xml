{# The examiner's conclusion on each question, and the reviewer's view of the whole opinion. #}
{% for each in (case.conclusions if case else ()) %}
<h3>{{ loop.index }}. {{ each.question }}</h3>
<box class="finding lead"><b>{{ each.conclusion | sentence }}</b></box>
<p class="{{ 'lead' if loop.last }}"><span class="muted">Reasons.</span> {{ each.reasons }}</p>
{% if each.covers < case.examinations | length %}
<box class="warning{{ ' lead' if loop.last }}">This conclusion was written when the case had {{ each.covers | counted("examination") }}; it now has {{ case.examinations | length }}.</box>
{% elif not each.current %}
<box class="warning{{ ' lead' if loop.last }}">The results that stand have changed since this conclusion was written.</box>
{% endif %}
{% if loop.last or loop.nextitem.scale != each.scale %}
<p class="note{{ ' lead' if loop.last }}">The lab's scale of conclusions: {{ each.scale | join("; ") | sentence }}</p>
{% endif %}
{% endfor %}
