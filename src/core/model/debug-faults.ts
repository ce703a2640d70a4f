// The faults that show when the debug information of several objects is compared.
import { warning } from './diagnostic';

export const debugFaults = {
  typeConflict: warning(
    'LIB3640',
    'One type defined in two ways',
    'Two members disagree about the size or the fields of a type that they share. They link without a message, and each then misreads the data of the other. Mostly one was compiled with other macros or packing, or with an older header. Rebuild both alike, or rename one type if the two are not meant to be the same.',
  ),
};
