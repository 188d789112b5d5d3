{# What the examiner kept from the light table: views, and readings of the ruler and protractor. #}
{% from "sheets.xml" import cutting_name, orientation, sheet_name, source %}
{% macro places(points) %}{% for x, y in points %}({{ "%.0f, %.0f" | format(x, y) }}){{ " to " if not loop.last }}{% endfor %}{% endmacro %}

{% if work.views or work.readings %}
<h1>Light table</h1>
{% for view, pictures in work.views %}
<keep class="close">
  <h2>View {{ loop.index }}{% if view.title %}: {{ view.title }}{% endif %}</h2>
  <table widths="{{ '1 ' * pictures | length }}" class="plain">
    <tr>{% for picture in pictures %}<td><img src="{{ picture }}" class="framed centre"/></td>{% endfor %}</tr>
  </table>
  {% if view.note %}<p>{{ view.note }}</p>{% endif %}
  {% for each in view.transparencies %}
  <p class="note">
    {% if view.overlaid %}{{ "Beneath:" if loop.first else "Over it:" }}{% elif loop.length > 1 %}{{ "Left:" if loop.first else "Right:" }}{% endif %}
    {{ cutting_name(each.cutting) }} ({{ each.cutting.writer or "questioned" }}), from the box {{ each.cutting.region | join(", ") }}{{ orientation(each.cutting) }}
    {%- if each.scale != 1 %}, scaled to {{ "%.1f" | format(100 * each.scale) }}%{% endif %}
    {%- if each.opacity != 1 %}, {{ "%.0f" | format(100 * each.opacity) }}% opaque{% endif %}
    {%- if each.channel == "grey" %}, in grey{% elif each.channel != "colour" %}, {{ each.channel }} channel only{% endif %}
    {%- if each.levels[0] != 0 or each.levels[1] != 255 %}, levels {{ "%g to %g" | format(*each.levels) }} stretched to black and white{% endif %}
    {%- if each.inverted %}, inverted{% endif %}
    {%- if each.tint != "none" %}, tinted {{ each.tint }}{% endif %}.
    <span class="tiny">{{ source(each.cutting) }}</span>
  </p>
  {% endfor %}
</keep>
{% endfor %}

{% if work.readings %}
<h2>The examiner's measurements</h2>
<table widths="2.4 1.2 2.6 2.6" align="middle">
  <tr><th>What</th><th>Reading</th><th>Where, in pixels</th><th/></tr>
  {% for each, picture in work.readings %}
  <tr>
    <td>{{ each.label or "–" }}</td>
    <td><b>{{ "%g" | format(each.value) }}{{ "°" if each.unit == "degrees" else " " ~ each.unit }}</b></td>
    <td class="hash">
      {{ cutting_name(each) }} {{ places(each.points) }}
      {% if each.unit == "mm" %}<br/>Scale {{ "from a ruler in the picture" if each.scale_from == "ruler" else "as the file states" }}: {{ "%.0f" | format(25.4 * each.pixels_per_mm[0]) }}{{ " by %.0f" | format(25.4 * each.pixels_per_mm[1]) if each.pixels_per_mm[0] != each.pixels_per_mm[1] }} dpi.
      {% elif each.unit == "pixels" %}<br/>The page has no scale.{% endif %}
      {% if each.sample %}<br/>{{ source(each) }}{% endif %}
    </td>
    <td><img src="{{ picture }}"/></td>
  </tr>
  {% endfor %}
</table>
{% endif %}
{% endif %}

{% if work.scales %}
<h2>Scales set from a ruler</h2>
<table widths="6.2 2.6" align="middle">
  {% for each, picture in work.scales %}
  <tr>
    <td><b>{{ sheet_name(each) }}</b>: {{ places(each.points) }} was taken as {{ "%g" | format(each.length_mm) }} mm. In a photograph taken at a slant this holds only near the ruler.</td>
    <td><img src="{{ picture }}"/></td>
  </tr>
  {% endfor %}
</table>
{% endif %}
