<h1>Validation and error rates</h1>
{% for needed in examinations | map(attribute="record.calibration_needed") | select | unique %}
<box class="warning">
  <p><b>No error rates are established</b> for {{ "the examinations made without a calibration" if calibrations else "these results" }}. {{ needed | sentence }}</p>
  <p>
    Error rates and likelihood ratios both come from calibration on a reference population: pages by many other
    writers, in the same script and captured in the same way. Without one, a score cannot be turned into a weight of evidence.
  </p>
</box>
{% endfor %}
{% for calibration, tippett in calibrations %}
{% set found = calibration.validation %}
<p>
  Calibration <b>{{ calibration.id }}</b> was made on {{ calibration.made_at | moment }} from a reference population of
  <b>{{ found.writers | counted("writer") }}</b> and {{ found.pages | counted("page") }} ({{ calibration.population }}).
  {% if calibration.passed_over %}It passed over {{ calibration.passed_over | length | counted("page") }} that could not be used.{% endif %}
  Every figure below comes from writers who were left out of the fitting, and holds only for writing like theirs.
  This population supports ratios of up to about {{ found.limit_log10 | ratio }}, and smaller ones for short writing.
</p>
{% if synthetic %}<box class="warning">The lab is marked synthetic: these figures do not apply to real handwriting.</box>{% endif %}
{% if found.split_pages %}
<box class="warning">
  The same-writer pairs are two halves of one page, which share pen, paper and day. The error rates are therefore lower than they would be in casework.
</box>
{% endif %}
<keep class="close">
  <table widths="1.4 1.2 1.6 1.2 1.3 1.7 0.7 1" align="middle">
    <tr>
      <th>Questioned writing</th><th class="right">Pairs, same writer</th><th class="right">Pairs, different writers</th>
      <th class="right">Equal-error rate</th><th class="right">Misleading, same writer</th><th class="right">Misleading, different writers</th>
      <th class="right">Cllr</th><th class="right">Minimum Cllr</th>
    </tr>
    {% for amount, name in [("page", "A page"), ("line", "One line"), ("words", "A few words")] if amount in found.by_amount %}
    {% set row = found.by_amount[amount] %}
    <tr class="right">
      <td class="left">{{ name }}</td>
      <td>{{ "{:,}".format(row.same_pairs) }}</td><td>{{ "{:,}".format(row.different_pairs) }}</td>
      <td>{{ row.eer | percent }}</td><td>{{ row.misleading_same | percent }}</td><td>{{ row.misleading_different | percent }}</td>
      <td>{{ "%.3f" | format(row.cllr) }}</td><td>{{ "%.3f" | format(row.cllr_min) }}</td>
    </tr>
    {% endfor %}
  </table>
  <p class="note">
    Evidence is misleading when a same-writer pair gets a ratio below 1, or a different-writer pair one above 1.
    Cllr is the cost of the ratios: 0 is perfect, and 1 is no better than saying nothing; its minimum is what ideal calibration would reach.
    The same-writer pairs come from {{ found.paired_writers | counted("writer") }}. A rate of zero among few pairs does not mean that errors cannot occur.
    {% if examinations | selectattr("record.task", "eq", "identify") | list %}These are the rates of one-to-one comparisons, not of a search.{% endif %}
  </p>
</keep>
<keep>
  <img src="{{ tippett }}" height="66" class="centre"/>
  <p class="note">Tippett plot for whole pages. The farther apart the curves, the better the ratios tell the two propositions apart.</p>
</keep>
{% endfor %}
{% if calibrations %}
<h2>Verbal scale</h2>
<keep class="close">
  <table widths="1.15 0.7 0.9 1.4 1.2 1.5">
    <tr>
      <th>Likelihood ratio</th>
      {% for start, name in bands %}<td>{{ "{:,}".format(start) }} to {{ "{:,}".format(loop.nextitem[0]) if not loop.last else "1,000,000" }}</td>{% endfor %}
    </tr>
    <tr><th>Support</th>{% for start, name in bands %}<td>{{ name }}</td>{% endfor %}</tr>
  </table>
  <p class="note">Reciprocals give the same support to the second proposition. Ratios between 1/2 and 2 support neither.</p>
</keep>
{% endif %}
