// The suffixes of Porter's steps 2 to 4, as `suffix:replacement`. The building kernel reads them too.
export const STEP_2_RULES =
  'ational:ate tional:tion enci:ence anci:ance izer:ize bli:ble alli:al entli:ent eli:e ousli:ous ization:ize ation:ate ator:ate alism:al iveness:ive fulness:ful ousness:ous aliti:al iviti:ive biliti:ble logi:log';
export const STEP_3_RULES = 'icate:ic ative alize:al iciti:ic ical:ic ful ness';
export const STEP_4_RULES = 'al ance ence er ic able ible ant ement ment ent sion:s tion:t ou ism ate iti ous ive ize';
