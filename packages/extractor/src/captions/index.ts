export { cea608Format, cea708Format } from './formats';
