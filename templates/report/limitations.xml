<h1>Limitations</h1>
<li>
  <b>Disguise and imitation.</b> The method assumes natural writing. It has not been validated on disguised,
  imitated or traced writing, or on signatures, and it does not detect them.
</li>
<li>
  <b>Relatives and classmates.</b> People who learned to write together may be more alike than the reference
  writers are. If such a person is the alternative, a ratio may overstate the evidence.
</li>
<li>
  <b>Malayalam.</b> The software has no validation on Malayalam pages of known writers, because no public
  collection of them was found.
  {% if calibrations and not synthetic %}The figures under Validation fill that gap only if this lab's reference population is such a collection.
  {% else %}A calibration on the lab's own collection of such pages would provide one.{% endif %}
</li>
<li>
  <b>Changes in a hand.</b> Age, illness, haste, posture and the writing surface change handwriting. Known
  writing from another time, in another script or of another style may not represent the writer.
</li>
<li>
  <b>Files only.</b> The software sees images or recorded pen paths. It does not examine ink, paper or indentations, nor whether a file or a copy was altered.
  The known writing is taken to be by the writer named. The tests for print, a second hand, another script and copies find only clear cases.
</li>
