{# The examiner's comparison charts. #}
{% from "sheets.xml" import cutting_name, orientation, sheet_name, source %}
{% macro side(lines) %}
{% for line in lines %}
<table widths="{{ line.widths | join(' ') }}" class="plain">
  <tr>
    {% for each in line.cuttings %}
    <td>
      <img src="{{ each.picture }}" class="tile"/>
      <p class="tiny">{{ cutting_name(each.cutting) }}<br/>{{ each.cutting.region | join(", ") }}{{ orientation(each.cutting) }}</p>
    </td>
    {% endfor %}
  </tr>
</table>
{% else %}
<p class="muted">None shown.</p>
{% endfor %}
{% endmacro %}

{% for chart in work.charts %}
<h1>Chart {{ loop.index }}{% if chart.record.title %}: {{ chart.record.title }}{% endif %}</h1>
{% set observed = chart.record.rows | sum("observations", ()) %}
{% set alike = observed | selectattr("verdict", "eq", "similarity") | list | length %}
{% set unlike = observed | length - alike %}
<p class="note lead">
  The examiner chose these cuttings and wrote the observations{% if observed %}: {{ alike }} {{ "similarity" if alike == 1 else "similarities" }}, in blue circles, and {{ unlike | counted("difference") }}, in red squares{% endif %}.
  A cutting is the page's own picture, enlarged and not cleaned. Under it are its sheet and its left, top, width and height in pixels.
</p>
{% for row in chart.rows %}
<keep>
  <table widths="1 1" class="chart">
    <tr class="wash">
      <td><b> Row {{ loop.index }}{% if row.record.title %}: {{ row.record.title }}{% endif %}</b></td>
      <td class="right muted">{{ "All at %g times true size" | format(row.enlargement) if row.enlargement else "Not at one scale: sizes cannot be compared" }} </td>
    </tr>
    <tr>
      <td><p class="th">Questioned</p>{{ side(row.questioned) }}</td>
      <td>{% for writer, lines in row.known.items() %}<p class="th">Known: {{ writer }}</p>{{ side(lines) }}{% else %}<p class="th">Known</p>{{ side(()) }}{% endfor %}</td>
    </tr>
  </table>
  {% if row.record.observations %}
  <table widths="1.1 7" class="close">
    {% for each in row.record.observations %}
    <tr><td><b class="{{ each.verdict }}">{{ each.number }}. {{ each.verdict | capitalize }}</b></td><td>{{ each.text or "–" }}</td></tr>
    {% endfor %}
  </table>
  {% endif %}
</keep>
{% endfor %}
{% if chart.sources %}
<table widths="1.1 7">
  <tr><th>Sheet</th><th>File and SHA-256</th></tr>
  {% for each in chart.sources %}
  <tr>
    <td>{{ sheet_name(each) }}</td>
    <td class="hash">{{ source(each) }}</td>
  </tr>
  {% endfor %}
</table>
{% endif %}
{% if chart.rows | selectattr("enlargement") | list %}
<p class="note">True size is taken from a ruler in the picture where the examiner measured one, and else from the resolution that the file states.</p>
{% endif %}
{% endfor %}
