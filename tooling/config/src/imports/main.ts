import { checkImports } from './check-imports';

const problems: string[] = checkImports(process.cwd());
console.log(problems.length === 0 ? 'Imports follow the package table, with no cycles.' : problems.join('\n'));
process.exitCode = problems.length === 0 ? 0 : 1;
