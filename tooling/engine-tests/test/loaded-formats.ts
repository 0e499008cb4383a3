import { defaultContainerFormats } from '@exoweb/extractor';

/** The default formats with their code already here. Importing takes real time, which a FakeClock does not wait for. */
export const loadedFormats = await Promise.all(
  defaultContainerFormats.map(async (format) => {
    const createExtractor = await format.load();
    return { ...format, load: async () => createExtractor };
  }),
);
