import com.google.gson.*;
import java.io.IOException;
import java.nio.file.*;
import java.util.*;
import java.util.function.Function;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.document.*;
import org.apache.lucene.index.*;
import org.apache.lucene.search.*;
import org.apache.lucene.search.similarities.*;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.BytesRef;

/** Lucene's side of ../everyday.mjs: FOLDER CORPUS WORKLOADS PASSES SECONDS. Prints each workload's timings. */
public class Everyday {
  interface Search {
    TopDocs run(String[] words) throws IOException;
  }

  static LeafReader leaf;

  /** The attributes are those of `attributesOf` in ../support.mjs. */
  static void index(MMapDirectory folder, Path corpus) throws IOException {
    var config = new IndexWriterConfig(new StandardAnalyzer()).setRAMBufferSizeMB(256);
    try (var writer = new IndexWriter(folder, config);
        var lines = Files.newBufferedReader(corpus)) {
      int count = 0;
      for (String line; (line = lines.readLine()) != null; count++) {
        JsonObject json = JsonParser.parseString(line).getAsJsonObject();
        var document = new Document();
        document.add(new BinaryDocValuesField("id", new BytesRef(json.get("id").getAsString())));
        document.add(new TextField("text", json.get("text").getAsString(), Field.Store.NO));
        document.add(new LongPoint("year", 1900 + count % 100));
        document.add(new NumericDocValuesField("year", 1900 + count % 100));
        document.add(new SortedDocValuesField("group", new BytesRef("g" + count / 100 % 100)));
        writer.addDocument(document);
      }
      writer.forceMerge(1);
    }
  }

  static Query word(String word) {
    return new TermQuery(new Term("text", word));
  }

  static BooleanQuery.Builder any(String[] words, Function<String, Query> clause) {
    var query = new BooleanQuery.Builder().setMinimumNumberShouldMatch(1);
    for (String word : words) query.add(clause.apply(word), BooleanClause.Occur.SHOULD);
    return query;
  }

  static Query union(String[] words) {
    return any(words, Everyday::word).setMinimumNumberShouldMatch(0).build();
  }

  static Query inYears(String[] words, long from, long to) {
    var points = LongPoint.newRangeQuery("year", from, to);
    var range = new IndexOrDocValuesQuery(points, NumericDocValuesField.newSlowRangeQuery("year", from, to));
    return any(words, Everyday::word).add(range, BooleanClause.Occur.FILTER).build();
  }

  static Query withPrefix(String[] words) {
    String last = words[words.length - 1];
    var query = any(Arrays.copyOf(words, words.length - 1), Everyday::word);
    return query.add(new PrefixQuery(new Term("text", last)), BooleanClause.Occur.SHOULD).build();
  }

  static Query withTypos(String[] words) {
    return any(words, word -> word.length() < 3 ? word(word) : new FuzzyQuery(new Term("text", word), 1)).build();
  }

  static int readIds(TopDocs top) throws IOException {
    var ids = leaf.getBinaryDocValues("id");
    for (int doc : Arrays.stream(top.scoreDocs).mapToInt(hit -> hit.doc).sorted().toArray())
      if (ids.advanceExact(doc)) ids.binaryValue().utf8ToString();
    return top.scoreDocs.length;
  }

  static void countGroups(IndexSearcher searcher, Query query) throws IOException {
    var groups = leaf.getSortedDocValues("group");
    int[] counts = new int[groups.getValueCount()];
    searcher.search(query, new SimpleCollector() {
      public void collect(int doc) throws IOException {
        if (groups.advanceExact(doc)) counts[groups.ordValue()]++;
      }

      public ScoreMode scoreMode() {
        return ScoreMode.COMPLETE_NO_SCORES;
      }
    });
    for (int i = 0; i < counts.length; i++) if (counts[i] > 0) groups.lookupOrd(i).utf8ToString();
  }

  static IndexSearcher searcher(IndexReader reader, Similarity similarity) {
    var searcher = new IndexSearcher(reader);
    searcher.setQueryCache(null);
    searcher.setSimilarity(similarity);
    return searcher;
  }

  static Map<String, Search> searches(IndexReader reader) {
    var bm25 = searcher(reader, new BM25Similarity());
    var inl2 = searcher(reader, new DFRSimilarity(new BasicModelIn(), new AfterEffectL(), new NormalizationH2()));
    var dirichlet = searcher(reader, new LMDirichletSimilarity(2500));
    var byYear = new Sort(new SortField("year", SortField.Type.LONG));
    var searches = new HashMap<String, Search>();
    searches.put("Top 1,000 with ids", words -> bm25.search(union(words), 1000));
    searches.put("30 words", words -> bm25.search(union(words), 10));
    searches.put("InL2", words -> inl2.search(union(words), 10));
    searches.put("DirichletLM", words -> dirichlet.search(union(words), 10));
    searches.put("Count", words -> {
      bm25.count(union(words));
      return bm25.search(union(words), 10);
    });
    searches.put("Filter that keeps 50%", words -> bm25.search(inYears(words, 1900, 1949), 10));
    searches.put("Filter that keeps 1%", words -> bm25.search(inYears(words, 1950, 1950), 10));
    searches.put("Sort", words -> bm25.search(union(words), 10, byYear));
    searches.put("Facet", words -> {
      countGroups(bm25, union(words));
      return bm25.search(union(words), 10);
    });
    searches.put("Window", words -> bm25.search(new PhraseQuery(8, "text", words), 10));
    searches.put("Prefix", words -> bm25.search(withPrefix(words), 10));
    searches.put("Fuzzy 1", words -> bm25.search(withTypos(words), 10));
    return searches;
  }

  public static void main(String[] args) throws Exception {
    var folder = new MMapDirectory(Path.of(args[0]));
    index(folder, Path.of(args[1]));
    var reader = DirectoryReader.open(folder);
    leaf = reader.leaves().get(0).reader();
    var searches = searches(reader);
    var workloads = JsonParser.parseString(Files.readString(Path.of(args[2]))).getAsJsonObject();
    var passes = new HashMap<String, List<Timing>>();
    for (int pass = 0; pass < Integer.parseInt(args[3]); pass++) {
      for (String name : workloads.keySet()) {
        String[] queries = new Gson().fromJson(workloads.get(name), String[].class);
        Search search = searches.get(name);
        var timing = new Timing(queries, query -> readIds(search.run(query.split(" "))), Double.parseDouble(args[4]));
        passes.computeIfAbsent(name, key -> new ArrayList<>()).add(timing);
      }
    }
    Timing.print(passes);
  }
}
