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
