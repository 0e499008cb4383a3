export const timeBarStrings = {
  seek: 'Seek',
  seekPosition: '{position} of {duration}',
  seekBehindLive: '{time} behind live',
  seekAtLive: 'Live',
  seekInChapter: '{time}, {chapter}',
} as const;
