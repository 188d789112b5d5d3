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
{% include "particulars.xml" %}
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
    <td>
      {% set signed = kinds_examined | selectattr("rival_imitates") | list %}
      {% if signed and signed == kinds_examined %}It is a simulation: someone else imitated that writer's signature{% if calibrations %}, with skill like that of the simulators in the reference population{% endif %}.
      {% else %}It was written by someone else{% if calibrations %}, from people like those of the reference population{% endif %}.
      {% if signed %}For a signature: someone else imitated it.{% endif %}{% endif %}
    </td>
  </tr>
</table>

{% include "finding.xml" %}
{% if without_font %}
<box class="warning">
  <b>Characters without a font</b> are printed as their Unicode numbers in square brackets:
  {{ without_font[:20] | join(", ") }}{{ " and others" if without_font | length > 20 }}.
</box>
{% endif %}
