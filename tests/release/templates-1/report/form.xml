<document>
  {% include "letterhead.xml" %}
  <title>Handwriting sample · കൈയക്ഷര മാതൃക</title>
  <table widths="1 1 1" class="plain">
    <tr>
      {% for field in ["Writer's code · കോഡ്", "Age · വയസ്സ്", "Writing hand · എഴുതുന്ന കൈ"] %}
      <td><lines/><p class="note">{{ field }}</p></td>
      {% endfor %}
    </tr>
    <tr>
      {% for field in ["Date of sheet 1 · തീയതി", "Date of sheet 2 · തീയതി", "Pen · പേന"] %}
      <td><lines/><p class="note">{{ field }}</p></td>
      {% endfor %}
    </tr>
  </table>

  <h2>To the writer · എഴുതുന്നയാൾ ശ്രദ്ധിക്കാൻ</h2>
  <p>
    താഴെയുള്ള കത്ത് രണ്ടു താളിലും ഓരോ തവണ പകർത്തിയെഴുതുക. പതിവ് കൈയക്ഷരത്തിലും വേഗത്തിലും പേനകൊണ്ട് എഴുതുക.
    പഴയ ലിപിയോ പുതിയ ലിപിയോ ആകാം. കഴിയുമെങ്കിൽ രണ്ടാമത്തെ താൾ മറ്റൊരു ദിവസം എഴുതുക.
  </p>
  <p>
    Copy the letter below once on each of the two sheets, with a pen, in your usual hand and at your
    usual speed. Use the old or the new script, as you normally do. If you can, write the second
    sheet on another day.
  </p>
  <box class="passage">{% include "passage.xml" %}</box>

  <h2>Consent · സമ്മതം</h2>
  <p>
    എന്റെ കൈയക്ഷരം ഈ ലാബിൽ സൂക്ഷിക്കാനും താരതമ്യത്തിന് ഉപയോഗിക്കാനും എനിക്ക് സമ്മതമാണ്.<br/>
    I agree that this laboratory may keep my handwriting and use it for comparison.
  </p>
  <table widths="1 1 1" class="plain">
    <tr>
      {% for field in ["Name · പേര്", "Signature · ഒപ്പ്", "Collected by · ശേഖരിച്ചയാൾ"] %}
      <td><lines/><p class="note">{{ field }}</p></td>
      {% endfor %}
    </tr>
  </table>
  <p class="note">
    For the laboratory: print on one side only. Pencil the writer's code on the back of both sheets.
    Scan the two sheets, and not this page, in grey at 300 dpi into a folder named after the code.
  </p>

  {# The sheets carry no print, which would be taken for writing. #}
  {% for sheet in [1, 2] %}
  <pagebreak/>
  <lines count="21" pitch="11" class="faint"/>
  {% endfor %}
</document>
