import { exampleLibrary } from './example';
import { examples } from './samples';

const tides = exampleLibrary();

/** The examples that builders make, by their paths from the project's root. `npm run example` writes them. */
export const builtExamples: Record<string, Uint8Array> = {
  'media/example.slib': tides,
  'media/examples/sushi/tides.slib': tides,
  'media/examples/sushi/tides-2.slib': exampleLibrary({ version: '2.0.0', canSailName: 'is_afloat' }),
  'media/examples/sushi/damaged.slib': examples['damaged.slib'],
  'media/examples/roo/Geometry.roomod': examples['Geometry.roomod'],
  'media/examples/omni/greet.ocl': examples['greet.ocl'],
  'media/examples/riscos/o/Stubs,ffd': examples['stubs.alf'],
};
