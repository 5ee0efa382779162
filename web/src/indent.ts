/** Lays JSON out on lines. Parsing and printing it would change the digits of its numbers. */

/** A string, an empty object or array, a mark, or white space. Numbers and words lie between. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g;

/** Deeper lines are indented no further, so the text grows only in proportion. */
const DEEPEST = 64;

export function indentJson(text: string): string {
  try {
    JSON.parse(text);
  } catch {
    throw new Error("Only one JSON resource with no syntax error can be indented.");
  }
  let depth = 0;
  const lineBreak = (step: number): string => {
    depth += step;
    return `\n${"  ".repeat(Math.min(depth, DEEPEST))}`;
  };
  const layOut = (token: string): string => {
    if (token === "{" || token === "[") return token + lineBreak(1);
    if (token === "}" || token === "]") return lineBreak(-1) + token;
    if (token === ",") return token + lineBreak(0);
    if (token === ":") return ": ";
    return token.startsWith('"') ? token : token.replace(/\s/g, "");
  };
  return `${text.replace(TOKEN, layOut)}\n`;
}
