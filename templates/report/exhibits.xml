{% macro suitability(page) %}
{% if page.status == "ok" %}
Suitable{% if page.amount and kinds[page.kind].in_lines %}, {{ page.amount | round(1) | counted("line") }}{% endif %}{{ ", with a warning" if page.warnings }}.
{% else %}
<span class="alert">{{ "Unsuitable." if page.status == "unsuitable" else "Not read." }}</span>
{% endif %}
{% endmacro %}

{% macro remarks(page) %}
{% for remark in (page.reason,) + page.warnings if remark %}<br/><span class="caution">{{ remark | sentence }}</span>{% endfor %}
{% endmacro %}

{% macro file_of(page) %}
{{ page.file }}, page {{ page.page }}{{ " (%s)" % kinds[page.kind].picture_note if kinds[page.kind].picture_note }}
{%- if page.region %}, region {{ page.region | join(",") }}{% endif %}
{% if page.sha256 %}<br/><span class="muted">{{ page.sha256 }}</span>{% endif %}
{% endmacro %}

{# A page is printed as large as its letters need, and its writing again if that is not enough. #}
{% macro sheet(picture) %}<img src="{{ picture }}" height="{{ page_layouts[picture].height }}" class="framed centre"/>{% endmacro %}
{% macro detail(picture) %}
{% if page_layouts[picture].detail %}
<keep class="close">
  <img src="{{ page_layouts[picture].detail }}" height="{{ page_layouts[picture].detail_height }}" class="framed centre"/>
  <p class="note centre">The writing that was examined on that page, enlarged and levelled.</p>
</keep>
{% endif %}
{% endmacro %}

<h1>Exhibits</h1>
{% if case and case.exhibits %}
<table widths="1.1 1.6 3 1.1 2 1.4">
  <tr><th>Label</th><th>Role</th><th>Description</th><th>Received as</th><th>Source</th><th>Date</th></tr>
  {% for exhibit in case.exhibits %}
  <tr>
    <td><b>{{ exhibit.label }}</b></td>
    <td>{{ exhibit.role | capitalize }}{% if exhibit.writer %}: {{ exhibit.writer }}{% endif %}</td>
    <td>
      {{ exhibit.description or "–" }}
      {% if exhibit.withdrawn is not none %}<br/><span class="alert">Withdrawn.</span> {{ exhibit.withdrawn }}{% endif %}
    </td>
    <td>{{ "Not stated" if exhibit.original is none else "Original" if exhibit.original else "Copy" }}</td>
    <td>{{ exhibit.source or "–" }}</td>
    <td>{{ exhibit.date or "–" }}</td>
  </tr>
  {% endfor %}
</table>
{% elif not questioned %}
<p>No exhibit has been added.</p>
{% endif %}

{% if questioned %}
<h2>Questioned pages</h2>
{% for page, picture in questioned if picture %}
<keep>
  <table widths="1 6">
    {% if page.exhibit %}<tr><th>Exhibit</th><td><b>{{ page.exhibit }}</b></td></tr>{% endif %}
    <tr><th>File, SHA-256</th><td>{{ file_of(page) }}</td></tr>
    <tr><th>Suitability</th><td>{{ suitability(page) }}{{ remarks(page) }}</td></tr>
  </table>
  {{ sheet(picture) }}
</keep>
{{ detail(picture) }}
{% endfor %}
{% if questioned | rejectattr("1") | list %}
<table widths="4 1">
  <tr><th>File, SHA-256</th><th>Suitability</th></tr>
  {% for page, picture in questioned if not picture %}
  <tr>
    <td class="hash">{% if page.exhibit %}<b>{{ page.exhibit }}</b> · {% endif %}{{ file_of(page) }}{{ remarks(page) }}</td>
    <td class="hash">{{ suitability(page) }}</td>
  </tr>
  {% endfor %}
</table>
{% endif %}
{% if not_pictured %}<p class="note">To keep the report short, it leaves out the picture of {{ not_pictured | counted("page") }}.</p>{% endif %}
{% endif %}

{% if known %}
<h2>Known pages</h2>
{% if examinations | selectattr("record.task", "eq", "identify") | list %}
<p class="note lead">A search uses every enrolled page. Those listed for it are the ones that this report shows.</p>
{% endif %}
<table widths="1.3 4.1 1.3">
  <tr><th>Writer</th><th>File, SHA-256</th><th>Suitability</th></tr>
  {% for page in known %}
  <tr>
    <td>{{ (page.writer or "") | who }}</td>
    <td class="hash">{% if page.exhibit %}<b>{{ page.exhibit }}</b> · {% endif %}{{ file_of(page) }}{{ remarks(page) }}</td>
    <td class="hash">{{ suitability(page) }}</td>
  </tr>
  {% endfor %}
</table>
{% for page, picture in known_pictured %}
<keep>
  <p class="note">Known writing of <b>{{ (page.writer or "") | who }}</b>: {{ page | page_title }}</p>
  {{ sheet(picture) }}
</keep>
{{ detail(picture) }}
{% endfor %}
{% if known_not_pictured %}<p class="note">To keep the report short, it leaves out the picture of {{ known_not_pictured | counted("known page") }}.</p>{% endif %}
{% endif %}
{% if questioned and kinds_examined | selectattr("in_lines") | list %}
<p class="note">Writing is counted in lines of about 40 Latin letters' worth, however it is laid out.</p>
{% endif %}
{% if picture_warnings %}
<box class="warning">{% for warning in picture_warnings %}<p>{{ warning | sentence }}</p>{% endfor %}</box>
{% endif %}
