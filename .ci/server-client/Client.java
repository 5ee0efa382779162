import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.StrictErrorHandler;
import ca.uhn.fhir.rest.api.EncodingEnum;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import ca.uhn.fhir.rest.server.exceptions.InvalidRequestException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.hl7.fhir.r5.model.CapabilityStatement;
import org.hl7.fhir.r5.model.Evidence;
import org.hl7.fhir.r5.model.OperationOutcome;
import org.hl7.fhir.r5.model.Parameters;
import org.hl7.fhir.r5.model.UriType;

/** Takes the server's URL and the path of a valid single study. It throws at the first wrong answer. */
public class Client {
  public static void main(String[] arguments) throws Exception {
    FhirContext context = FhirContext.forR5();
    // An unknown element or a malformed value in any answer is then an exception.
    context.setParserErrorHandler(new StrictErrorHandler());
    String text = Files.readString(Path.of(arguments[1]));
    Evidence study = context.newJsonParser().parseResource(Evidence.class, text);
    for (EncodingEnum encoding : List.of(EncodingEnum.JSON, EncodingEnum.XML)) {
      IGenericClient client = context.newRestfulGenericClient(arguments[0]);
      client.setEncoding(encoding);
      tryServer(client, study);
      System.out.println(encoding + ": every answer is as expected");
    }
  }

  static void tryServer(IGenericClient client, Evidence study) {
    CapabilityStatement statement = client.capabilities().ofType(CapabilityStatement.class).execute();
    expect("the software", "ebm-validate", statement.getSoftware().getName());

    expect("a valid study", List.of(), errors(validate(client, study)));
    Evidence withoutStatus = study.copy().setStatus(null);
    expect("a study without status", List.of("structure"), errors(validate(client, withoutStatus)));

    Evidence noStudy = study.copy().setSynthesisType(null);
    expect("an Evidence without a profile", List.of(), errors(validate(client, noStudy)));
    OperationOutcome asStudy = validateAgainst(client, noStudy, "single-study-evidence");
    expect("that Evidence as a single study is valid", false, errors(asStudy).isEmpty());

    try {
      validateAgainst(client, study, "http://trials.test/absent");
      throw new AssertionError("an unknown profile was not refused");
    } catch (InvalidRequestException refusal) {
      expect("an unknown profile", List.of("not-found"), errors((OperationOutcome) refusal.getOperationOutcome()));
    }
  }

  static OperationOutcome validate(IGenericClient client, Evidence evidence) {
    return (OperationOutcome) client.validate().resource(evidence).execute().getOperationOutcome();
  }

  static OperationOutcome validateAgainst(IGenericClient client, Evidence evidence, String profile) {
    Parameters parameters = new Parameters().addParameter("profile", new UriType(profile));
    parameters.addParameter().setName("resource").setResource(evidence);
    return client.operation().onServer().named("$validate").withParameters(parameters)
        .returnResourceType(OperationOutcome.class).execute();
  }

  /** The issue type of each error. */
  static List<String> errors(OperationOutcome outcome) {
    return outcome.getIssue().stream()
        .filter(issue -> List.of("error", "fatal").contains(issue.getSeverity().toCode()))
        .map(issue -> issue.getCode().toCode())
        .toList();
  }

  static void expect(String subject, Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new AssertionError(subject + ": expected " + expected + ", but got " + actual);
    }
  }
}
