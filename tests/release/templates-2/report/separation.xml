{# What the cleaning kept and set aside, on the pages where it did more than remove ruling. #}
{% if separations.pages %}
<h2>What was kept and what was set aside</h2>
<p class="note lead">Each mark has the colour of what the program took it for, or of what the examiner instructed. The program can be wrong, and the examiner can overrule it. The original is never changed.</p>
{% for each in separations.pages %}
<keep>
  <h3>{{ "Known" if each.page.writer else "Questioned" }}: {% if each.page.exhibit %}{{ each.page.item or each.page.exhibit }} · {% endif %}{{ short_names.get(each.page.file, each.page.file) }}, page {{ each.page.page }}</h3>
  <img src="{{ each.picture }}" height="105" class="framed centre"/>
  <table widths="0.6 6 1.6 1.6" align="middle">
    <tr><th></th><th>Taken for</th><th>Measured</th><th>Share of the marks</th></tr>
    {% for swatch, key in each.legend %}
    <tr>
      <td><img src="{{ swatch }}" height="3"/></td>
      <td>{{ key.label | capitalize }}</td>
      <td>{{ "Yes" if key.kept else "No" }}</td>
      <td>{{ "Under 1" if key.share < 0.005 else (100 * key.share) | round | int }}%</td>
    </tr>
    {% endfor %}
  </table>
  {% if each.legend | selectattr("1.name", "eq", "other_hand") | list %}
  <p class="caution">The page seems to hold more than one hand. Lines of one colour belong together.</p>
  {% endif %}
</keep>
{% endfor %}
{% if separations.left_out %}<p class="note">To keep the report short, it leaves out this picture for {{ separations.left_out | counted("page") }}. The command “inspect” draws it for any page.</p>{% endif %}
{% endif %}
