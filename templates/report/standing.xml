{# What the Finding does not rest on. Where no template includes this, it ends the first page. #}
{% for number, rows in lapsed | selectattr("standing.state", "eq", "out of date") | groupby("number") %}
{% set reasons = rows | sum(attribute="standing.reasons", start=()) | unique(case_sensitive=true) | list %}
<box class="warning">
  <b>Out of date:</b> examination {{ number }}{% if outcomes | selectattr("stands") | selectattr("number", "eq", number) | list %}, in part{% endif %}
  ({% for row in rows[:4] %}{{ row.page | page_title }}{% if row.result %} against {{ row.result.writer | who }}{% endif %}{{ "; " if not loop.last }}{% endfor %}{{ " and others" if rows | length > 4 }}).
  {{ reasons[:5] | join(" ") }}{{ " There are more changes." if reasons | length > 5 }} That result is no part of the finding.
</box>
{% endfor %}
{% for each in (case.results if case else ()) if each.grouping and each.state == "out of date" %}
<box class="warning"><b>Out of date:</b> grouping {{ each.grouping }}. {{ each.reasons | join(" ") }} That result is no part of the finding.</box>
{% endfor %}
{% for number, rows in outcomes | rejectattr("stands") | groupby("number") %}
<p class="note">
  <b>Superseded:</b> examination {{ number }}{% if (outcomes + lapsed) | rejectattr("replaced_by") | selectattr("number", "eq", number) | list %}, in part,{% endif %}
  by examination {{ rows | map(attribute="replaced_by") | unique | join(" and ") }}, which put the same question again.
</p>
{% endfor %}
{% if case and case.results %}
{% if case.unexamined %}<box class="warning"><b>Not examined:</b> {{ case.unexamined | join("; ") }}.</box>{% endif %}
{% if case.partly_examined %}<p class="note"><b>Examined only in the parts named:</b> {{ case.partly_examined | join("; ") }}.</p>{% endif %}
{% if not case.opinion_current or case.conclusions | rejectattr("current") | list %}
<box class="warning">The results that stand have changed since the examiner wrote {{ "the opinion" if not case.opinion_current else "a conclusion" }}.</box>
{% endif %}
{% endif %}
