// The criteria of domain/devices/criteria.py, for a page with no network. The server's verdict is the record.

/** A number, null if the field is empty, or NaN. "1,250" could be either of two numbers, so it is none. */
export function typedNumber(text) {
  const plain = text.trim();
  if (!plain) return null;
  if (/^[1-9]\d{0,2},\d{3}$/.test(plain) || !/^(\d{1,15}([.,]\d{1,20})?|[.,]\d{1,20})$/.test(plain)) return NaN;
  return Number(plain.replace(",", "."));
}

export function limitInWords({ at_least: least, at_most: most, unit }) {
  const range = least !== null && most !== null ? `${least} to ${most}` : least !== null ? `at least ${least}` : `at most ${most}`;
  return `${range} ${unit}`.trim();
}

/** The verdict is pass, repair, discard or incomplete, and the lines say why. */
export function judge(form, findings, { stricter = false, dangerNow = false } = {}) {
  const unreadable = [], grounds = [], lacking = [];
  let worn = 0;
  for (const measure of form.measures) {
    const value = findings[measure.name];
    if (value === undefined) lacking.push(`Still to enter: ${measure.label}`);
    else if (!(value >= 0) || (!measure.unit && value % 1)) unreadable.push(`${measure.label}: must be a ${measure.unit ? "" : "whole "}number`);
    else {
      const past = (measure.at_most !== null && value > measure.at_most) || (measure.at_least !== null && value < measure.at_least);
      if (past) grounds.push(`${measure.label}: ${value}, and the limit is ${limitInWords(measure)}`);
      if (value < measure.credible[0] || value > measure.credible[1]) lacking.push(`${measure.label}: check ${value} and its unit`);
      if (measure.adds_up && measure.at_most) worn += value / measure.at_most;
    }
  }
  if (unreadable.length) return { verdict: "incomplete", lines: unreadable };
  if (!grounds.length && worn > 1 + 1e-12) grounds.push(`The rope's findings add up to ${Math.ceil(100 * worn)} % of their limits`);
  const ticked = (list) => (findings.defects ?? []).filter((code) => code in list).map((code) => list[code]);
  grounds.push(...ticked(form.defects));
  if (grounds.length || stricter) return { verdict: "discard", lines: grounds.length ? grounds : ["Your own judgement"] };
  if (ticked(form.repairs).length) return { verdict: "repair", lines: ticked(form.repairs) };
  if (!findings.defects) lacking.push("Still to enter: Defects");
  if (lacking.length) return { verdict: "incomplete", lines: lacking };
  return dangerNow ? { verdict: "repair", lines: ["The defect is already a danger"] } : { verdict: "pass", lines: [] };
}
