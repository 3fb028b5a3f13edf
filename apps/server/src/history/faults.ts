/** What the file system's errors mean. */
import { causeOf } from '../sources/causes.ts';

const DISK_FAULTS: Partial<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the limit on the size of a file is reached',
  EROFS: 'the disk is read-only',
  EEXIST: 'it is not a folder',
  ENOTDIR: 'it is not a folder',
  EIO: 'the disk fails',
};

export const codeOf = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code;

/** Why writing failed, in words. */
export const faultOf = (error: unknown) => DISK_FAULTS[codeOf(error) ?? ''] ?? causeOf(error);

/** For tidying up, where a failure changes nothing. */
export const ignore = () => undefined;
