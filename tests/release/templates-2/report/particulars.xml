{# How the case came to the lab. Only what was stated is printed. #}
{% if case %}
{% set stated = [
  ("Forwarded by", case.particulars.authority),
  ("Reference", case.particulars.reference),
  ("Crime number", case.particulars.crime_number),
  ("Court number", case.particulars.court_number),
  ("Received", case.particulars.received),
  ("Seals", case.particulars.seals),
] | selectattr("1") | list %}
{% if stated %}
<table widths="1 3 1 3">
  {% for pair in stated | batch(2) %}
  <tr>{% for name, value in pair %}<th>{{ name }}</th><td>{{ value }}</td>{% endfor %}</tr>
  {% endfor %}
</table>
{% endif %}
{% endif %}
