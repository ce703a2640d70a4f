import { writeFileSync } from 'node:fs';
import { CODES_PAGE, codesPage } from './codes-page';

void codesPage().then((page) => writeFileSync(CODES_PAGE, page));
