import { checkKeys, invalidOption, isRecord, numberOption, shown, unknownName } from '../../common/options.js';
import { bm25 } from './bm25.js';
import { bm25f } from './bm25f.js';
import { dirichletLm } from './dirichlet-lm.js';
import { dlh13 } from './dlh13.js';
import { dotProduct } from './dot-product.js';
import { dph } from './dph.js';
import { hiemstraLm } from './hiemstra-lm.js';
import { inExpB2 } from './in-expb2.js';
import { inL2 } from './inl2.js';
import type { WeightingModel } from './model.js';
import type { PerField } from './per-field.js';
import { pl2 } from './pl2.js';
import { pl2f } from './pl2f.js';
import { terrierBm25 } from './terrier-bm25.js';
import { tfIdf } from './tf-idf.js';

/** A built-in model with some of its parameters. */
export type ModelParameters =
  | { readonly name: 'BM25' | 'TF_IDF'; readonly k1?: number; readonly b?: number }
  | { readonly name: 'TerrierBM25'; readonly k1?: number; readonly b?: number; readonly k3?: number }
  | { readonly name: 'PL2' | 'InL2' | 'In_expB2'; readonly c?: number }
  | { readonly name: 'DPH' | 'DLH13' | 'DotProduct' }
  | { readonly name: 'DirichletLM'; readonly mu?: number }
  | { readonly name: 'Hiemstra_LM'; readonly lambda?: number }
  | { readonly name: 'BM25F'; readonly k1?: number; readonly k3?: number; readonly b?: PerField }
  | { readonly name: 'PL2F'; readonly c?: PerField };

export type ModelName = ModelParameters['name'];
export type ModelOption = ModelName | ModelParameters | WeightingModel;

interface Definition {
  readonly defaults: Readonly<Record<string, number>>;
  readonly perField?: string;
  create(parameters: never, terrier: boolean): WeightingModel;
}

const OKAPI = { k1: 1.2, b: 0.75 };
const MODELS: Readonly<Record<ModelName, Definition>> = {
  BM25: { create: bm25, defaults: OKAPI },
  TerrierBM25: { create: terrierBm25, defaults: { ...OKAPI, k3: 8 } },
  TF_IDF: { create: tfIdf, defaults: OKAPI },
  PL2: { create: pl2, defaults: { c: 1 } },
  DPH: { create: dph, defaults: {} },
  DLH13: { create: dlh13, defaults: {} },
  InL2: { create: inL2, defaults: { c: 1 } },
  In_expB2: { create: inExpB2, defaults: { c: 1 } },
  DirichletLM: { create: dirichletLm, defaults: { mu: 2500 } },
  Hiemstra_LM: { create: hiemstraLm, defaults: { lambda: 0.15 } },
  BM25F: { create: bm25f, defaults: { k1: 1.2, k3: 8, b: 1 }, perField: 'b' },
  PL2F: { create: pl2f, defaults: { c: 1 }, perField: 'c' },
  DotProduct: { create: dotProduct, defaults: {} },
};
export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];

const RANGES: Readonly<Record<string, readonly [min: number, max: number]>> = {
  k1: [0, 1000],
  b: [0, 1],
  k3: [0, 1e6],
  c: [1e-6, 1e6],
  mu: [1e-6, 1e9],
  lambda: [1e-6, 0.999999],
};

const DEFAULT_MODEL = bm25(OKAPI);

export const isOwnModel = (option: unknown): option is WeightingModel =>
  isRecord(option) && typeof option.scorer === 'function';

/** The names of the fields for which an option sets parameters. */
export const fieldsNamedBy = (option: ModelOption | undefined): string[] =>
  typeof option !== 'object' || isOwnModel(option)
    ? []
    : Object.values(option).flatMap((value) => (isRecord(value) ? Object.keys(value) : []));

export function modelOf(option: ModelOption | undefined, terrier: boolean): WeightingModel {
  if (option === undefined) return DEFAULT_MODEL;
  if (isOwnModel(option)) return { scorer: (term, collection) => option.scorer(term, collection) };
  if (typeof option !== 'string' && !isRecord(option))
    throw invalidOption(`model must be a name or an object, not ${shown(option)}`);
  const { name, ...given } = typeof option === 'string' ? { name: option } : option;
  if (!MODEL_NAMES.includes(name)) throw unknownName('model', name, MODEL_NAMES);
  const { create, defaults, perField } = MODELS[name];
  checkKeys(given, Object.keys(defaults), `${name} parameter`);
  const parameters: Record<string, unknown> = { ...defaults };
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    for (const number of key === perField && isRecord(value) ? Object.values(value) : [value])
      numberOption(key, number, ...RANGES[key]);
    parameters[key] = value;
  }
  return create(parameters as never, terrier);
}
