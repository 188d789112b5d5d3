{# The reviewer's view, and the examiner's qualifications. They stand just above the signatures. #}
{% if case and case.review %}
<p>
  <b>Review.</b> {{ case.review.reviewer }} {% if case.review.agrees %}agrees{% else %}<span class="alert">does not agree</span>{% endif %} with this opinion ({{ case.review.made_at | moment }}).
  {{ case.review.remarks }}
  {% if not case.review.current %}<span class="alert">The case has changed since, and has not been reviewed again.</span>{% endif %}
</p>
{% endif %}
{% if case and case.particulars.qualifications %}
<p><b>The examiner's qualifications.</b> {{ case.particulars.qualifications }}</p>
{% endif %}
