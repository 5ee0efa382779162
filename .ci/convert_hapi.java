import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import ca.uhn.fhir.parser.StrictErrorHandler;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Reads each file that standard input names with HAPI FHIR's strict parser. Prints one line for each:
 * the resource as HAPI writes it back, or why it was rejected. The argument is "r4" or "r5".
 */
class ReadStrictly {
  public static void main(String[] arguments) throws Exception {
    FhirContext context = arguments[0].equals("r4") ? FhirContext.forR4() : FhirContext.forR5();
    // By default the parser rewrites ids and references, which would hide what it really loses.
    context.getParserOptions().setStripVersionsFromReferences(false);
    context.getParserOptions().setOverrideResourceIdWithBundleEntryFullUrl(false);
    IParser parser = context.newJsonParser().setParserErrorHandler(new StrictErrorHandler());
    PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    for (String name : new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\n")) {
      try {
        out.println(parser.encodeResourceToString(parser.parseResource(Files.readString(Path.of(name)))));
      } catch (RuntimeException error) {
        out.println(error.toString().replaceAll("\\s+", " "));
      }
    }
  }
}
