import type { Severity } from '../../core/findings/finding.js';
import { paint, type Style } from './output.js';

export interface ShownFinding {
  code: string;
  severity: Severity;
  message: string;
  /** Lines for a shell on the host that mend it. */
  commands: string[];
}

export const SEVERITY_STYLES: Record<Severity, Style> = { ERROR: 'red', WARNING: 'yellow', INFO: 'dim' };

/** The findings of one pipeline share a fix, which is printed once, after the last of them. */
export function findingLines(findings: readonly ShownFinding[]): string[] {
  if (findings.length === 0) return [`  ${paint('No findings.', 'green')}`];
  const fixes = findings.map(({ commands }) => commands.join('\n'));
  return findings.flatMap(({ code, severity, message, commands }, position) => {
    const showsFix = commands.length > 0 && fixes.lastIndexOf(commands.join('\n')) === position;
    return [
      `  ${paint(`${severity} ${code}`, SEVERITY_STYLES[severity])}`,
      `    ${paint(message)}`,
      ...(showsFix
        ? ['    To fix it:', ...commands.map((command) => `      ${paint(command, 'bold')}`)]
        : []),
    ];
  });
}
