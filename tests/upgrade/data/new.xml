<?xml version="1.0" encoding="UTF-8"?>
<!-- A trial -->
<Evidence xmlns="http://hl7.org/fhir">
  <text>
    <status value="generated"/>
    <div xmlns="http://www.w3.org/1999/xhtml">
  <p>A trial</p></div>
  </text>
  <contained>
    <PublicationRecord resourceDefinition="http://hl7.org/fhir/StructureDefinition/PublicationRecord|1.0.0-snapshot">
      <id value="paper"/>
      <status value="active"/>
      <citedArtifact>
        <!-- the second edition -->
        <version value="2"/>
      </citedArtifact>
    </PublicationRecord>
  </contained>
  <title  value='Caf&#233; > tea' />

  <status value="active"/>
  <!-- the paper -->
  <relatesTo id="first">
    <extension url="http://hl7.org/fhir/5.0/StructureDefinition/extension-RelatedArtifact.label">
      <valueString value="1"/>
    </extension>
    <type>
      <coding>
        <system value="http://terminology.hl7.org/CodeSystem/artifact-relationship-type"/>
        <code value="cites"/>
        <display value="Cites"/>
      </coding>
    </type>
    <targetReference><reference value="#paper"/><type value="PublicationRecord"/></targetReference>
  </relatesTo>
  <variableDefinition><variableRole value="population"/></variableDefinition>
  <statistic>
    <quantity><value value="0.50"/></quantity>
    <modelCharacteristic>
      <code><text value="alpha"/></code>
      <!-- from the protocol -->
      <valueRange>
        <low>
          <value value="1.0E-2"/>
        </low>
      </valueRange>
    </modelCharacteristic>
  </statistic>
</Evidence>
