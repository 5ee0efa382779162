<?xml version="1.0" encoding="UTF-8"?>
<!-- A trial -->
<Evidence xmlns="http://hl7.org/fhir">
  <text>
    <status value="generated"/>
    <div xmlns="http://www.w3.org/1999/xhtml">
  <p>A trial</p></div>
  </text>
  <contained>
    <Citation>
      <id value="paper"/>
      <status value="active"/>
      <citedArtifact>
        <version>
          <!-- the second edition -->
          <value value="2"/>
        </version>
      </citedArtifact>
    </Citation>
  </contained>
  <title  value='Caf&#233; > tea' />

  <status value="active"/>
  <!-- the paper -->
  <relatedArtifact id="first">
    <type value="cites"/>
    <label value="1"/>
    <resourceReference><reference value="#paper"/><type value='Citation'/></resourceReference>
  </relatedArtifact>
  <variableDefinition><variableRole><coding><code value="population"/></coding></variableRole></variableDefinition>
  <statistic>
    <quantity><value value="0.50"/></quantity>
    <modelCharacteristic>
      <!-- from the protocol -->
      <extension url="http://hl7.org/fhir/uv/ebm/StructureDefinition/statistic-model-value-range">
        <valueRange>
          <low>
            <value value="1.0E-2"/>
          </low>
        </valueRange>
      </extension>
      <code><text value="alpha"/></code>
    </modelCharacteristic>
  </statistic>
</Evidence>
