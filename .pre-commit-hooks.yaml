# The hooks that build do so as a Python package: that is `cargo build --locked`, where pre-commit's
# own support for Rust would ignore Cargo.lock. Both use one build.
- id: ebm-validate
  name: ebm-validate
  description: Validate FHIR resources against the profiles of HL7's Evidence Based Medicine guide
  entry: ebm-validate --skip-non-fhir
  language: python
  files: (?i)\.(json|xml|ndjson|jsonl)(\.gz)?$
  # It uses every core itself, and --check-references needs all files in one run.
  require_serial: true

- id: ebm-validate-fix
  name: ebm-validate --fix
  description: Apply the safe fixes to FHIR resources, and validate them
  entry: ebm-validate --skip-non-fhir --fix
  language: python
  files: (?i)\.(json|xml|ndjson|jsonl)(\.gz)?$
  require_serial: true

- id: ebm-validate-installed
  name: ebm-validate
  description: Validate FHIR resources with the ebm-validate that is on the path, and build nothing
  entry: ebm-validate --skip-non-fhir
  language: system
  files: (?i)\.(json|xml|ndjson|jsonl)(\.gz)?$
  require_serial: true
