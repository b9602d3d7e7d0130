import com.google.gson.Gson;
import java.util.*;
import org.apache.lucene.util.Version;

/** Each query's best time in microseconds, over as many rounds as fit and at least two, and its number of hits. */
final class Timing {
  interface Search {
    int run(String query) throws Exception;
  }

  final double[] micros;
  final int[] hits;

  Timing(String[] queries, Search search, double seconds) throws Exception {
    micros = new double[queries.length];
    hits = new int[queries.length];
    Arrays.fill(micros, Double.MAX_VALUE);
    long stop = System.nanoTime() + (long) (seconds * 1e9);
    for (int round = 0; round < 2 || System.nanoTime() < stop; round++) {
      for (int i = 0; i < queries.length; i++) {
        long start = System.nanoTime();
        hits[i] = search.run(queries[i]);
        micros[i] = Math.min(micros[i], (System.nanoTime() - start) / 1e3);
      }
    }
  }

  /** Prints a JSON object, with Lucene's version added to it. */
  static void print(Map<String, ?> results) {
    var all = new HashMap<String, Object>(results);
    all.put("version", Version.LATEST.major + "." + Version.LATEST.minor);
    System.out.println(new Gson().toJson(all));
  }
}
