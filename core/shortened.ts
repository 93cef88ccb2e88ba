/** The start of a long text, with an ellipsis. It never ends in half of a character. */
export function shortened(text: string, most = 60): string {
  return text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}…` : text;
}
