{# Opens the report and the collection form. A crest beside this file: <img src="crest.png" height="16"/> #}
<table widths="1 1" class="letterhead" align="middle">
  <tr>
    <td class="name">കൈപ്പട Kaippada</td>
    <td class="right muted">Forensic handwriting comparison</td>
  </tr>
</table>
