{# Which pages of a series share a writer, and whether a writer's specimens agree. #}
{% macro signed(value) %}{{ "1/" if value < -0.02 }}{{ value | ratio }}{% endmacro %}
{% macro line(each, at) %}
{% set page = each.record.pages[at] %}
<tr>
  <td>{{ at + 1 }}</td>
  <td>
    <b>{{ page | page_title }}</b>{% if page.writer and not each.record.writer %} ({{ page.writer }}){% endif %}
    {% if page.duplicate_of %}<p class="note">The same writing as {{ short_names.get(page.duplicate_of, page.duplicate_of) }}; counted once.</p>{% endif %}
  </td>
  <td>
    {% if each.strips.get(at) %}<img src="{{ each.strips[at] }}" height="11"/>{% endif %}
    {% if page.withheld and (each.record.groups or page.status != "ok") %}<p class="note caution">{{ page.withheld }}</p>{% endif %}
    {% for warning in page.warnings %}<p class="note caution">{{ warning }}</p>{% endfor %}
  </td>
</tr>
{% endmacro %}
{% for each in series %}
{% set record = each.record %}
<h1>{% if record.id %}Grouping {{ record.id }}: {% endif %}{% if record.writer %}Do the specimens of {{ record.writer }} agree?{% else %}Which pages share a writer?{% endif %}</h1>
{% if each.superseded_by %}
<p>Made {{ record.made_at | moment }}, and superseded by grouping {{ each.superseded_by }}. It no longer stands. It found: {{ record.finding }}</p>
{% else %}
<box class="finding">{{ record.finding }}</box>
{% for withheld in record.withheld %}
<box class="warning"><b>No ratio for {{ withheld.pairs | counted("pair") }}.</b> {{ withheld.reason | sentence }}</box>
{% endfor %}
{% if record.groups %}
<p>
  Each pair of pages was weighed: how much more probable is their likeness if one person wrote both than if two people did?
  {% if record.writer %}The specimens were kept together unless their ratios, on average, favour two writers.
  {% else %}Pages were joined where their ratios favour one writer, and their likeness is rarer than chance would give among so many pairs.{% endif %}
  <b>A group is a lead, not a weight of evidence.</b> One person may write in two styles and fall into two groups, and two people who
  write alike may fall into one. The number of groups is not a count of writers.
</p>
{% endif %}
{% if each.matrix %}
<keep>
  <img src="{{ each.matrix }}" height="{{ 85 if record.order | length < 8 else 125 }}" class="centre"/>
  <p class="note">
    {% if record.groups %}The likelihood ratio of each pair. Blue favours one writer and orange two; grey has no ratio. Each group is framed.
    {% else %}The score of each pair: darker is more alike. A score does not say how likely it is that one person wrote both.{% endif %}
    Pages have the numbers of the list below.
  </p>
</keep>
{% endif %}
{% set alone = record.groups | selectattr("weakest", "none") | list %}
{% for group in record.groups if group.weakest is not none %}
<h3>Group {{ group.number }}: {{ group.pages | length | counted("page") }}</h3>
<p class="note lead">
  The lowest ratio between two of them is {{ signed(group.weakest) }}.
  {% if group.near %}The ratios also favour a link with group {{ group.near | join(", ") }}, too weakly to join them.{% endif %}
  {% if group.unweighed %}It could not be weighed against {{ group.unweighed | length | counted("other group") }}, which may have the same writer.{% endif %}
</p>
<table widths="0.4 2 6" align="middle">
  {% for at in record.order if at in group.pages %}{{ line(each, at) }}{% endfor %}
</table>
{% endfor %}
{% for group in alone %}
<p class="note lead"><b>Group {{ group.number }}</b>, alone.{% if group.near %} The ratios favour a link with group {{ group.near | join(", ") }}, too weakly to join them.{% endif %}{% if group.unweighed %} It could not be weighed against {{ group.unweighed | length | counted("other group") }}.{% endif %}</p>
<table widths="0.4 2 6" align="middle" class="close">{% for at in group.pages %}{{ line(each, at) }}{% endfor %}</table>
{% endfor %}
{% if record.pages | selectattr("group", "none") | list %}
<h3>Not grouped</h3>
<table widths="0.4 2 6" align="middle">
  {% for page in record.pages %}{% if page.group is none %}{{ line(each, loop.index0) }}{% endif %}{% endfor %}
</table>
{% endif %}
<p class="note">
  {% if record.order | length > each.strips | length %}Only the first {{ each.strips | length }} pages have a line pictured.{% endif %}
  {% if record.made_at %}Made {{ record.made_at | moment }}.{% endif %}
  Method {{ record.method }}, model {{ record.model_id }}, kaippada {{ record.release }}{% if record.code_digest %}, code {{ record.code_digest }}{% endif %} ({{ record.libraries | settings }}).
  {% for used in record.calibrations %}Calibration '{{ used.name }}' ({{ used.id }}). {% endfor %}
  {% if record.calibrations %}The error rates under Validation are those of single pairs, not of groups.{% endif %}
</p>
{% endif %}
{% endfor %}
