export const timeBarStrings = { seek: 'Seek' } as const;
