/** The largest file or sample. Heavily typeset ASS scripts reach some tens of megabytes. */
export const MAX_DOCUMENT_BYTES: number = 64 * 1024 * 1024;

/** How many tags may be open in the text of a cue. Those beyond have no effect. */
export const MAX_OPEN_TAGS: number = 32;

/** The longest name of a font, voice or language that is kept. Every span that it applies to has a copy. */
export const MAX_NAME_LENGTH: number = 256;
