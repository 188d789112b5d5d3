<pagebreak/>
<h1>Annex: hash values</h1>
<p>
  The SHA-256 value of each file that was examined or is shown in this report, taken over the file's bytes as received.
  Anyone with a copy of a file can compute the value again; any change to the file changes it.
  This annex supplies the values for a certificate of electronic records. It is not itself such a certificate.
</p>
{% if files %}
<table widths="1.1 6">
  <tr><th>Role</th><th>File and SHA-256</th></tr>
  {% for each in files %}
  <tr>
    <td>{{ each.role | capitalize }}</td>
    <td>
      {% if each.label %}<b>{{ each.label }}</b> · {% endif %}{{ each.file }}
      {% if each.size %}<span class="muted">({{ "{:,}".format(each.size) }} bytes)</span>{% endif %}<br/>{{ each.sha256 }}
    </td>
  </tr>
  {% endfor %}
</table>
{% if files | selectattr("role", "eq", "joined") | list %}
<p class="note">Pen files marked Joined were received separately and examined as one, whose value is that of the joined copy.</p>
{% endif %}
{% endif %}
<h2>Audit log</h2>
{% if audit_head %}
<keep class="close">
  <p>The head of the lab's hash-chained audit log {{ "after the last change to this case" if case else "when the examination was made" }}:</p>
  <box>{{ audit_head }}</box>
  <p class="note">
    The value depends on every entry up to that point. As long as this report is kept apart from the lab, the command
    kaippada verify can show that those entries and the stored files are unchanged. It does not show who made an entry,
    that the clock was right, or what happened to a file before it was received.
  </p>
</keep>
{% else %}
<p>The examination used no lab records, so there is no audit log to quote.</p>
{% endif %}
<p class="note centre">End of report</p>
