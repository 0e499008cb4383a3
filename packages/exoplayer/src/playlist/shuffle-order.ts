export { DefaultShuffleOrder, type DefaultShuffleOrderOptions, type ShuffleOrder } from '@exoweb/common';
