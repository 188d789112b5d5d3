<h1>Opinion</h1>
{% if case and case.opinion %}
<p class="note lead">The examiner's own words. The software neither wrote nor checked them.</p>
<box class="opinion">{{ case.opinion }}</box>
{% if case.opinion_covers < case.examinations | length %}
<box class="warning">
  This opinion was written when the case had {{ case.opinion_covers | counted("examination") }}; it now has {{ case.examinations | length }}.
</box>
{% endif %}
{% else %}
<keep class="close">
  <p class="note">No opinion has been recorded. The software gives none: it is the examiner's to form.</p>
  <lines count="3" pitch="8"/>
</keep>
{% endif %}
<keep>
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
