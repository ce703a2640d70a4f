// Imported on first use. The package is CommonJS, whose named exports a dynamic import would not give.
export { XzReadableStream } from 'xz-decompress';
