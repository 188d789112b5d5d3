{# How the examiner's own work names the page that it was done on. #}
{% macro sheet_name(sheet) -%}
{{ sheet.exhibit or "Sample %d" | format(sheet.sample) }}{% if sheet.page > 1 %}, page {{ sheet.page }}{% endif %}
{%- if case.exhibits | selectattr("label", "eq", sheet.exhibit) | selectattr("withdrawn") | list %} (withdrawn){% endif %}
{%- endmacro %}

{% macro cutting_name(cutting) -%}
{% if cutting.item and cutting.item != cutting.exhibit %}<b>{{ cutting.item }}</b> on {{ sheet_name(cutting) }}{% else %}<b>{{ sheet_name(cutting) }}</b>{% endif %}
{%- endmacro %}

{% macro orientation(cutting) -%}
{% if cutting.flip %}, mirrored{% endif %}{% if cutting.turn %}, turned {{ "%g" | format(cutting.turn if cutting.turn <= 180 else 360 - cutting.turn) }}° {{ "right" if cutting.turn <= 180 else "left" }}{% endif %}
{%- endmacro %}

{% macro source(sheet) -%}
{{ sheet.file }}, page {{ sheet.page }} · <span class="muted">{{ sheet.sha256 }}</span>
{%- endmacro %}
