import { flag } from './flags.ts';

export interface ProfileFlags {
  profile?: string;
}

export const profileFlag = () =>
  flag('--profile <file>', 'a JSON file of your own fields, labels, layers and settings');

/** A command that ends by itself reads the profile once. */
export const openProfile = async ({ profile }: ProfileFlags) =>
  profile === undefined ? undefined : (await (await import('../profile/profile-file.ts')).readProfile(profile)).profile;
