{# One questioned `page` beside one writer: `shown` holds the charts. #}
{% macro pairs(heading, chosen) %}
<keep class="close">
  <table widths="1.05 1 1 1 1 1 1" class="chart" align="middle">
    <tr class="wash">
      <td class="h3"> {{ heading }}</td>
      {% for each in chosen %}<td class="letter">{{ each.pair.label or "" }}</td>{% endfor %}
      {% if chosen | length < 6 %}<td/>{% endif %}
    </tr>
    {% for side in ["questioned", "known"] %}
    <tr>
      <th> {{ side | capitalize }}</th>
      {% for each in chosen %}
      {% set box = each.pair[side].on_page %}
      <td>
        <img src="{{ each[side] }}" class="tile"/>
        <p class="tiny centre">{% if side == "known" and shown.known | length > 1 %}({{ "abcd"[each.pair.known_page] }}) {% endif %}{{ box.x }}, {{ box.y }}</p>
      </td>
      {% endfor %}
      {% if chosen | length < 6 %}<td/>{% endif %}
    </tr>
    {% endfor %}
  </table>
</keep>
{% endmacro %}

<h2>Letter shapes: {{ page | page_title }} and {{ shown.writer | who }}</h2>
<keep class="close">
{% if not page.candidates and finding.strip and finding.strips.get(shown.writer) %}
<table widths="1.05 6.8" align="middle" class="chart">
  <tr><th> Questioned</th><td><img src="{{ finding.strip }}"/></td></tr>
  <tr><th> Known</th><td><img src="{{ finding.strips[shown.writer] }}"/></td></tr>
</table>
{% endif %}
{% if shown.most_alike %}
{{ pairs("Most alike", shown.most_alike) }}
{{ pairs("Least alike", shown.least_alike) }}
<p class="note">
  Each questioned shape stands above the closest one on the known pages, out of {{ shown.pairs_compared }} such pairs.
  {% if shown.most_alike[0].pair.label %}Both were read by the software as the letter printed above them; check each by eye.
  {% else %}Pairs are matched by shape alone, so the two may be different letters.{% endif %}
  Any two hands have some close shapes, and one hand has some distant ones: the chart is for the eye, and does not enter the score.
  Under each cutting is its place on the page, in pixels from the left and the top. Known
  {% for source in shown.known %}{% if shown.known | length > 1 %}({{ "abcd"[loop.index0] }}){% else %}page:{% endif %} {{ source | page_title }}{{ "." if loop.last else ";" }} {% endfor %}
</p>
{% else %}
<p>The pages have too few separate letter shapes for a chart.</p>
{% endif %}
</keep>

<h2>Where the support comes from</h2>
{% if shown.support %}
<keep class="close">
  <img src="{{ shown.support }}" height="84" class="framed centre"/>
  <p class="note">
    The cleaned questioned writing. <b class="towards">Blue</b> strokes add to the likeness to {{ shown.writer | who }},
    <b class="against">orange</b> strokes take from it, and grey ones do little. This is the part of the score that comes from stroke
    shapes, set against a few other enrolled writers where the lab has them. The colours are scaled to this page: they show where,
    not how strongly, and parts of a page are blue for the wrong writer too.
  </p>
</keep>
{% else %}
<p>This picture can be drawn only for scans, by the default method's model that gave the score.</p>
{% endif %}

{% set measures = {
  "slant": ["Slant", "degrees; right is positive", "%.1f"],
  "loop_roundness": ["Loop roundness", "a circle is 1", "%.2f"],
  "loop_size": ["Loop size", "in letter heights", "%.2f"],
  "curvature": ["Curvature", "radians per letter height", "%.2f"],
  "proportion": ["Proportion", "width over height", "%.2f"],
  "size": ["Letter size", "height in mm", "%.1f"],
} %}
<h2>Measurements</h2>
<keep class="close">
  <table widths="2.6 1.3 1.7 1 5.2" align="middle">
    <tr><th>Measure</th><th class="right">Questioned</th><th class="right">Known range</th><th/><th>Against the population</th></tr>
    {% for measured in shown.measurements %}
    {% set name, unit, form = measures[measured.name] %}
    {% set span = measured.known_range or () %}
    {% set values = (span + measured.population + (measured.questioned,)) | reject("none") | list %}
    <tr>
      <td>{{ name }}<br/><span class="muted">{{ unit }}</span></td>
      {% if measured.questioned is none %}
      <td class="right">–</td>
      <td class="muted">{{ "Not measured: the file states no usable resolution, or the page has too few letters." if measured.name == "size" else "Not measured: too few instances." }}</td>
      {% else %}
      <td class="right"><b>{{ form | format(measured.questioned) }}</b></td>
      <td class="right">{% if span %}{{ form | format(span[0]) }} to {{ form | format(span[1]) }}{% else %}too little known{% endif %}</td>
      <td>{% if span %}{% if measured.within %}within{% else %}<span class="alert">outside</span>{% endif %}{% endif %}</td>
      <td>
        {% set low, high = values | min, values | max %}
        {% set spare = (high - low) * 0.025 or 1 %}
        <plot from="{{ low - spare }}" to="{{ high + spare }}" band="{{ span | join(' ') }}" dots="{{ measured.population | join(' ') }}" diamond="{{ measured.questioned }}"/>
        <table widths="1 1" class="axis tiny"><tr><td>{{ form | format(low) }}</td><td class="right">{{ form | format(high) }}</td></tr></table>
      </td>
      {% endif %}
    </tr>
    {% endfor %}
  </table>
  <p class="note">
    The diamond is the questioned page's median. The band spans the medians of short passages of the known writing.
    {% if shown.population %}The dots are one page each of {{ shown.population | length | counted("other enrolled writer") }}.
    {% else %}No other writer is enrolled, so there is no population to show.{% endif %}
    A value within the range may be common to many writers, and a range from few pages understates how much a hand varies.
    Measurements do not enter the score.
  </p>
</keep>
