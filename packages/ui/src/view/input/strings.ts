export const inputStrings = { keyboardShortcuts: 'Keyboard shortcuts' } as const;
