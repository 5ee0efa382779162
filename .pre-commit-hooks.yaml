- id: ebm-validate
  name: ebm-validate
  description: Validate FHIR resources against the profiles of HL7's Evidence Based Medicine guide
  entry: ebm-validate --skip-non-fhir
  language: rust
  files: (?i)\.(json|xml|ndjson|jsonl)(\.gz)?$
  # It uses every core itself, and --check-references needs all files in one run.
  require_serial: true
