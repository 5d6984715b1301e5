// TypeBox is hundreds of modules, and loading them would add a third to the server's start. Every schema
// therefore imports it from this file, which scripts/bundle.js replaces with a single bundle. That
// loads in a twelfth of the instructions.
export { default } from 'typebox';
