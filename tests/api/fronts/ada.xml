<Patient xmlns="http://hl7.org/fhir">
  <gender value="Female"/>
</Patient>
