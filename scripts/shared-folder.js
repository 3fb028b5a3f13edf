import { fileURLToPath } from 'node:url';

/** Real recordings and the label referee. Their licences keep them out of the repository. */
export const SHARED = fileURLToPath(new URL('../../shared/', import.meta.url));
