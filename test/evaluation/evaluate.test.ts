import { describe, expect, it } from 'vitest';
import { evaluate } from '../../src/evaluation/index.js';
import { formatValue } from '../../src/evaluation/trec-layout.js';
import { airedale } from '../support/cli.js';
import { typedError } from '../support/errors.js';
import { scratchFile } from '../support/files.js';
import { nested, ranking } from './support.js';

const qrels = nested({ 1: { a: 2, b: 0, c: 1, d: 1, pooled: -1 }, 2: { a: 1 } });
const run = ranking({ 1: ['b', 'a', 'x', 'c'] });
const summary = (measures, options = {}) => evaluate(qrels, run, { measures, ...options }).summary;

describe('measures', () => {
  it.each([
    ['map', (1 / 2 + 2 / 4) / 3],
    ['map_cut_2', 1 / 2 / 3],
    ['Rprec', 1 / 3],
    ['recip_rank', 1 / 2],
    ['recip_rank_cut_1', 0],
    ['recip_rank_cut_2', 1 / 2],
    ['judged_3', 2 / 3],
    ['judged_10', 3 / 4],
    ['bpref', 0],
    ['P_10', 0.2],
    ['recall_3', 1 / 3],
    ['success_1', 0],
    ['success_2', 1],
    ['unj_4', 1 / 4],
    ['iprec_at_recall_0.70', 1 / 2],
    ['iprec_at_recall_0.90', 0],
    ['ndcg', (2 / Math.log2(3) + 1 / Math.log2(5)) / (2 + 1 / Math.log2(3) + 1 / 2)],
    ['ndcg_cut_2', 2 / Math.log2(3) / (2 + 1 / Math.log2(3))],
  ])('%s', (measure, expected) => expect(summary([measure])[measure]).toBeCloseTo(expected, 12));

  it('takes the names that MS MARCO and ir_measures use', () => {
    expect(summary(['RR@1', 'MRR@10', 'Judged@2'])).toEqual({
      recip_rank_cut_1: 0,
      recip_rank_cut_10: 0.5,
      judged_2: 1,
    });
  });

  it('follows the relevance level, the depth and judgedOnly', () => {
    expect(summary(['map'], { level: 2 }).map).toBe(1 / 2);
    expect(summary(['num_ret', 'num_rel_ret'], { depth: 2 })).toEqual({ num_ret: 2, num_rel_ret: 1 });
    expect(summary(['map'], { judgedOnly: true }).map).toBeCloseTo((1 / 2 + 2 / 3) / 3, 12);
  });

  it('are all finite where nothing is relevant or nothing is retrieved', () => {
    const options = { measures: ['all_trec'], complete: true };
    const { summary: all } = evaluate(nested({ 1: { a: 0 }, 2: { a: 1 } }), run, options);
    expect(Object.values(all).every(Number.isFinite)).toBe(true);
    expect(all).toMatchObject({ num_q: 2, map: 0, ndcg: 0 });
  });

  it('are named as trec_eval takes them, as it prints them, or as papers do', () => {
    const names = Object.keys(summary(['nDCG@10', 'P.10,5', 'P_5', 'MRR', 'R@100,map', 'iprec_at_recall.0.5']));
    expect(names).toEqual(['map', 'recip_rank', 'iprec_at_recall_0.50', 'P_5', 'P_10', 'recall_100', 'ndcg_cut_10']);
  });

  it('refuses wrong names and options', () => {
    expect(() => summary(['ndgc'])).toThrow(typedError('INVALID_OPTION', 'did you mean "ndcg"'));
    expect(() => summary(['P.0'])).toThrow(typedError('INVALID_OPTION', 'cut-offs'));
    expect(() => summary(['map.5'])).toThrow(typedError('INVALID_OPTION', 'no parameter'));
    expect(() => summary(['map'], { compelte: true })).toThrow(typedError('INVALID_OPTION', '"complete"'));
    expect(() => evaluate({ 1: { a: 1 } }, run)).toThrow(typedError('INVALID_OPTION', 'must be a Map'));
    const notNumbers = { name: 'r', topics: nested({ 1: { a: Number.NaN } }) };
    expect(() => evaluate(qrels, notNumbers)).toThrow(typedError('INVALID_OPTION', 'NaN'));
  });

  it('limits their number', () => {
    const cutoffs = Array.from({ length: 10_001 }, (_, at) => at + 1);
    expect(() => summary([`P.${cutoffs}`])).toThrow(typedError('LIMIT_EXCEEDED'));
  });
});

describe('rankings', () => {
  it('break ties by descending id, and take infinite scores', () => {
    for (const score of [1, Infinity]) {
      const tied = { name: 'r', topics: nested({ 2: { a: score, b: score, 9: score } }) };
      expect(evaluate(qrels, tied).summary.recip_rank).toBe(1 / 2);
    }
  });

  it('match ids with spaces however they are spelt', () => {
    const judged = nested({ 'q 1': { 'my file': 1, 'your%20file': 1 } });
    expect(evaluate(judged, ranking({ 'q%201': ['my%20file', 'your file'] })).summary.map).toBe(1);
  });
});

describe('topics', () => {
  it('on one side only are reported', () => {
    const warnings = [];
    const result = evaluate(qrels, ranking({ 1: ['a'], 3: ['a'] }), { onWarning: (warning) => warnings.push(warning) });
    expect(result.summary.num_q).toBe(1);
    expect(warnings).toEqual([
      expect.stringMatching(/lack of judgements.*"3"/),
      expect.stringMatching(/left out.*"2"/),
    ]);
    expect(summary(['map'], { complete: true }).map).toBeCloseTo(1 / 6, 12);
  });

  it('match as numbers, unless there is an exact match', () => {
    expect(evaluate(qrels, ranking({ '2.0': ['a'] })).summary.map).toBe(1);
    expect(evaluate(qrels, ranking({ '002': ['a'] })).summary.map).toBe(1);
    expect(evaluate(qrels, ranking({ '002': ['a'], 2: ['b'] })).summary.map).toBe(0);
  });

  it('must have one in common', () => {
    expect(() => evaluate(qrels, ranking({ q1: ['a'] }))).toThrow(typedError('INVALID_INPUT', /"q1".*"1", "2"/));
  });
});

describe('the eval command', () => {
  const qrelsFile = () => scratchFile('qrels', '1 0 a 1\n');
  const runText = '1 Q0 b 0 2 my\x1brun\n1 Q0 a 1 1 my\x1brun\n';

  it('rounds halves as C does', () => {
    expect([1 / 32, 3 / 32, 5 / 32, 1 / 16].map((value) => formatValue('map', value))).toEqual([
      '0.0312',
      '0.0938',
      '0.1562',
      '0.0625',
    ]);
  });

  it('reads standard input and keeps control characters from the terminal', () => {
    const { stdout } = airedale(['eval', '-m', 'runid', '-m', 'map', qrelsFile(), '-'], { input: runText });
    expect(stdout).toBe('runid                 \tall\tmy%1Brun\nmap                   \tall\t0.5000\n');
  });

  it('prints JSON', () => {
    const { stdout } = airedale(['eval', '--json', '-q', '-m', 'map', qrelsFile(), '-'], { input: runText });
    expect(JSON.parse(stdout)).toMatchObject({ summary: { map: 0.5 }, topics: { 1: { map: 0.5 } } });
  });

  it('refuses its files in the wrong order', () => {
    const { status, stderr } = airedale(['eval', scratchFile('run', runText), qrelsFile()]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/line 1: found 6 columns; expected qrels/)]);
  });
});
