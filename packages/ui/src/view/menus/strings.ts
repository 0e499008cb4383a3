export const menuStrings = { settings: 'Settings' } as const;
