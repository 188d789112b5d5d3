{# What is marked "lead" stays with what follows, so the signatures never stand on a page alone. #}
<h1>Opinion</h1>
{% if case and (case.opinion or case.conclusions) %}
<p class="note lead">The examiner's own words. The software neither wrote nor checked them.</p>
{% endif %}
{% include "conclusions.xml" %}
{% if case and case.opinion %}
<box class="opinion lead">{{ case.opinion }}</box>
{% if case.opinion_covers < case.examinations | length %}
<box class="warning lead">
  This opinion was written when the case had {{ case.opinion_covers | counted("examination") }}; it now has {{ case.examinations | length }}.
</box>
{% elif not case.opinion_current %}
<box class="warning lead">The results that stand have changed since this opinion was written.</box>
{% endif %}
{% elif not (case and case.conclusions) %}
<keep class="close lead">
  <p class="note">No opinion has been recorded. The software gives none: it is the examiner's to form.</p>
  <lines count="3" pitch="8"/>
</keep>
{% endif %}
<keep>
  {% include "review.xml" %}
  <table widths="3 3 1.6" class="plain">
    {% for role, name in [("Examiner", case.examiner if case), ("Reviewer", case.reviewer if case)] %}
    <tr>
      <td><lines pitch="13"/><p><span class="muted">{{ role }}</span> <b>{{ name }}</b></p></td>
      <td><lines pitch="13"/><p class="muted">Signature</p></td>
      <td><lines pitch="13"/><p class="muted">Place and date</p></td>
    </tr>
    {% endfor %}
  </table>
</keep>
