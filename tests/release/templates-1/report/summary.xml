{# The first page: the case, the request, the two propositions, and the finding in plain words. #}
<title>Handwriting examination report</title>
{% if synthetic %}
<box class="warning">
  <b>Synthetic demonstration.</b> This lab is marked as holding synthetic writing, drawn by a program.
  No figure in this report says how accurate the method is on real handwriting.
</box>
{% endif %}

<h1>Case</h1>
{% if case %}
<table widths="1 3 1 3">
  <tr>
    <th>Number</th><td><b>{{ case.number }}</b></td>
    <th>Examiner</th><td>{{ case.examiner or "Not stated" }}</td>
  </tr>
  <tr>
    <th>Opened</th><td>{{ case.opened_at | moment }}</td>
    <th>Reviewer</th><td>{{ case.reviewer or "Not stated" }}</td>
  </tr>
  <tr><th>Last change</th><td>{{ case.changed_at | moment }}</td></tr>
</table>
{% else %}
<p>This examination was not made within a case, so it has no case number and no record of custody.</p>
{% endif %}

<h1>Request</h1>
{% if case %}
<p>{{ case.request or "No request was recorded." }}</p>
{% else %}
{% for each in examinations %}
<p>
  {% if each.record.task == "identify" %}To rank the enrolled writers by their likeness to the questioned writing.
  {% else %}To compare the questioned writing with known writing, and to weigh the result.{% endif %}
</p>
{% endfor %}
{% endif %}

<h1>Propositions</h1>
<table widths="1 9" class="document">
  <tr>
    <td><b>First</b></td>
    <td>
      The questioned writing was written by
      {% if compared_writers | length == 1 %}<b>{{ compared_writers[0] | who }}</b>.
      {% elif compared_writers %}the known writer, each being taken in turn.
      {% else %}a particular known writer.{% endif %}
    </td>
  </tr>
  <tr>
    <td><b>Second</b></td>
    <td>It was written by someone else{% if calibrations %}, from people like those of the reference population{% endif %}.</td>
  </tr>
</table>

<h1>Finding</h1>
{% if case and examinations | length < case.examinations | length %}
<box class="warning">This report covers {{ examinations | length }} of the {{ case.examinations | length }} examinations made in the case.</box>
{% endif %}
{% for exhibit in (case.exhibits if case else ()) if exhibit.withdrawn is not none and exhibit.label in examined_exhibits %}
<box class="warning">Exhibit {{ exhibit.label }} was withdrawn after it was examined. The findings below still rest on it.</box>
{% endfor %}
{% for each in examinations %}
{% set record = each.record %}
{% set examined = record.questioned | selectattr("status", "eq", "ok") | list %}
{% set comparisons = examined | map(attribute="comparisons") | map("length") | sum %}
{% if examinations | length > 1 %}
<h3>Examination {{ record.number or loop.index }}: {{ "search of the enrolled writers" if record.task == "identify" else "comparison" }}</h3>
{% endif %}

{% if examined | length > 3 or comparisons > 3 %}
<box class="finding">
  {{ examined | length | counted("questioned page") }}
  {% if record.task == "identify" %}
  were each searched against {{ record.enrolled_writers | counted("enrolled writer") }}.
  {% set tally = examined | rejectattr("none_fits") | map(attribute="candidates.0") | groupby("writer", case_sensitive=true) | list %}
  {% if tally and tally | length <= 5 %}Ranked first:
  {% for writer, found in tally %}<b>{{ writer }}</b> for {{ found | length | counted("page") }}{{ "." if loop.last else ";" }} {% endfor %}
  {% endif %}
  {% set unmatched = examined | selectattr("none_fits") | list | length %}
  {% if unmatched %}For {{ unmatched | counted("page") }}, <b>none of the enrolled writers fits</b>.{% endif %}
  {% else %}
  {% set ratios = examined | sum(attribute="comparisons", start=()) | map(attribute="log10_lr") | reject("none") | list %}
  gave {{ comparisons | counted("comparison") }}.
  {% if ratios %}
  The findings are at least twice as probable under the first proposition in <b>{{ ratios | select("ge", 0.30103) | list | length }}</b>,
  and under the second in <b>{{ ratios | select("le", -0.30103) | list | length }}</b>.
  {% endif %}
  {% if ratios | length < comparisons %}There is no likelihood ratio for {{ comparisons - ratios | length }} of them.{% endif %}
  {% endif %}
  Each is given under Results.
</box>
{% else %}
{% for page in examined %}
{% if page.candidates %}
<box class="finding">
  {% if page.none_fits %}
  <b>None of the enrolled writers fits {{ page | page_title }}.</b> The nearest of
  {{ record.enrolled_writers | counted("writer") }} is {{ page.candidates[0].writer }}, who is not alike enough to be named.
  {% else %}
  Of {{ record.enrolled_writers | counted("enrolled writer") }}, <b>{{ page.candidates[0].writer }}</b> ranks first
  for likeness to {{ page | page_title }}.
  {% endif %}
</box>
{% endif %}
{% for result in page.comparisons %}
<box class="finding">
  {% if result.log10_lr is none %}
  <b>No likelihood ratio can be given</b> for {{ page | page_title }} against {{ result.writer | who }}.
  The score, {{ "%.3f" | format(result.score) }}, measures likeness only. It supports neither proposition by itself.
  {% else %}
  <p>
    {% if result.log10_lr | ratio == "1" %}
    The findings are <b>about equally probable</b> whether {{ result.writer | who }} or someone else wrote {{ page | page_title }}.
    {% else %}
    The findings are <b>about {{ result.log10_lr | ratio }} times more probable</b>
    {% if result.log10_lr > 0 %}if <b>{{ result.writer | who }}</b> wrote {{ page | page_title }} than if someone else did.
    {% else %}if <b>someone else</b> wrote {{ page | page_title }} than if {{ result.writer | who }} did.{% endif %}
    {% endif %}
    {% if result.bounded %}That is the most that the reference population can support.{% endif %}
  </p>
  <p>{{ (result.verbal or "") | sentence }}</p>
  {% endif %}
</box>
{% endfor %}
{% endfor %}
{% endif %}

{% set failed = record.questioned | rejectattr("status", "eq", "ok") | list %}
{% if failed %}
<box class="warning">
  {% if not examined %}<p><b>There is no finding.</b></p>{% endif %}
  {% for page in failed[:3] %}<p><b>Not examined:</b> {{ (page.reason or page.file) | sentence }}</p>{% endfor %}
  {% if failed | length > 3 %}<p>And {{ failed | length - 3 }} more, listed under Exhibits.</p>{% endif %}
</box>
{% endif %}
{% if each.warnings %}
<box class="warning">
  {% for warning, pages in (each.warnings.items() | list)[:5] %}
  <p>
    <b>Warning{% if examined | length > 1 %} ({{ pages[0] | page_title if pages | length == 1 else pages | length | counted("page") }}){% endif %}:</b>
    {{ warning | sentence }}
  </p>
  {% endfor %}
  {% if each.warnings | length > 5 %}<p>And {{ each.warnings | length - 5 }} more, given under Results.</p>{% endif %}
</box>
{% endif %}
{% else %}
<box class="finding">No examination has been made in this case, so there is no finding.</box>
{% endfor %}

{% set records = examinations | map(attribute="record") | list %}
{% if records | selectattr("task", "eq", "identify") | list %}
<p>
  <b>A rank is a lead, not a weight of evidence.</b> A ranking always puts someone first, and the true
  writer may not be enrolled. It does not weigh the two propositions.
</p>
{% endif %}
{% if calibrations and compared_writers %}<p>A ratio weighs the findings. It is not the probability that anyone wrote the page, which depends also on the other evidence in the case. The error rates are under Validation.</p>{% endif %}
{% for needed in records | map(attribute="calibration_needed") | select | unique %}
<p><b>No likelihood ratio and no error rates.</b> {{ needed | sentence }}</p>
{% endfor %}
{% if examinations %}<p>These are the software's figures. The examiner's own opinion is given apart, under Opinion.</p>{% endif %}
{% if without_font %}
<box class="warning">
  <b>Characters without a font</b> are printed as their Unicode numbers in square brackets:
  {{ without_font[:20] | join(", ") }}{{ " and others" if without_font | length > 20 }}.
</box>
{% endif %}
