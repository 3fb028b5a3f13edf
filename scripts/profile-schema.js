// Writes profile.schema.json from the schema that validates profiles. A test fails while that file is out of date.
import { profileJsonSchema } from '@datablock/core/profile-schema';
import { writeFileSync } from 'node:fs';
import { inRoot } from './root.js';

writeFileSync(inRoot('profile.schema.json'), `${JSON.stringify(profileJsonSchema(), null, 2)}\n`);
