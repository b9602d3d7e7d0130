import { RemoteIndex } from 'airedale/remote';
import { answersOf } from './answers.js';

export const answersAt = async (url) => answersOf(await RemoteIndex.open(url));
