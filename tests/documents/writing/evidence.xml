<Evidence xmlns="http://hl7.org/fhir">
  <id value="falls"/>
  <!-- ask the statistician -->
  <contained>
    <Group>
      <id value="adults"/>
      <type value="person"/>
      <membership value="definitional"/>
      <quantity value="1200"/>
    </Group>
  </contained>
  <title value="Falls in Parkinson's disease, at étage 2 &amp; above 😀"/>
  <status value='active'/>
  <experimental value="false"/>
  <approvalDate value="2024-03-25"/>
  <variableDefinition id="first">
    <description value="Adults over 70&#10;at home"/>
    <variableRole>
      <coding>
        <system value="http://terminology.hl7.org/CodeSystem/variable-role"/>
        <code value="population"/> <!-- not the sample -->
      </coding>
    </variableRole>
    <observed>
      <reference value="#adults"/>
    </observed>
  </variableDefinition>
  <synthesisType>
    <text value="One trial alone"/>
  </synthesisType>
  <statistic>
    <quantity>
      <value value="0.720"/>
    </quantity>
    <numberOfEvents value="31"/>
  </statistic>
</Evidence>
