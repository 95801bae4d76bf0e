// All that `import ... from 'verdigrid/cdk'` gives. Each name here is a promise.
export { Verdigrid, type VerdigridProps } from './verdigrid.ts';
