// TypeBox is hundreds of modules, and loading them took a quarter of the server's start. All schemas get it from this
// file, which the build replaces with a bundle of just that.
export { default } from 'typebox';
