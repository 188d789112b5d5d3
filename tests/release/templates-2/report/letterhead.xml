{# Opens the report and the collection form. A crest beside this file: <img src="crest.png" height="16"/> #}
{% if letterhead is defined and letterhead %}
<table widths="{{ '1.2' if letterhead.crest }} 4.5 3.5" class="letterhead" align="middle">
  <tr>
    {% if letterhead.crest %}<td><img src="{{ letterhead.crest }}" height="17"/></td>{% endif %}
    <td class="name">{{ letterhead.name }}</td>
    <td class="right muted">{{ letterhead.address }}</td>
  </tr>
</table>
{% else %}
<table widths="1 1" class="letterhead" align="middle">
  <tr>
    <td class="name">കൈപ്പട Kaippada</td>
    <td class="right muted">Forensic handwriting comparison</td>
  </tr>
</table>
{% endif %}
