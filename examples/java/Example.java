// A route and a model in one call each, and then a route from plain arrays and from a cost function.
// With an argument, it solves that request instead. It needs Java 22.
//
//   java --enable-native-access=ALL-UNNAMED -Djava.library.path=DIR/lib Example.java

import static java.lang.foreign.MemoryLayout.PathElement.groupElement;
import static java.lang.foreign.MemorySegment.NULL;
import static java.lang.foreign.ValueLayout.*;

import java.lang.foreign.*;
import java.lang.invoke.*;

public class Example {
  static {
    System.loadLibrary("demon");
  }

  static MethodHandle function(String name, FunctionDescriptor type) {
    return Linker.nativeLinker().downcallHandle(SymbolLookup.loaderLookup().find(name).orElseThrow(), type);
  }

  static final MethodHandle SOLVE = function("demon_solve_json", FunctionDescriptor.of(ADDRESS, ADDRESS));
  static final MethodHandle FREE = function("demon_free", FunctionDescriptor.ofVoid(ADDRESS));

  static String solve(String request) throws Throwable {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment answer = (MemorySegment) SOLVE.invoke(arena.allocateFrom(request));
      String text = answer.reinterpret(Long.MAX_VALUE).getString(0);
      FREE.invoke(answer);
      return text;
    }
  }

  /** One number of the answer. Java has no JSON parser of its own, and a real program would bring one. */
  static String field(String name, String request) throws Throwable {
    String answer = solve(request);
    if (answer.startsWith("{\"error\"")) throw new IllegalArgumentException(answer);
    return answer.split("\"" + name + "\":")[1].split("[,}]")[0];
  }

  /** demon_tour in demon.h. */
  static final StructLayout TOUR = MemoryLayout.structLayout(
      JAVA_INT.withName("size"), JAVA_INT.withName("flags"), JAVA_DOUBLE.withName("radius"),
      ADDRESS.withName("costs"), ADDRESS.withName("data"), ADDRESS.withName("speeds"), ADDRESS.withName("cost"),
      ADDRESS.withName("user"), ADDRESS.withName("moves"), ADDRESS.withName("warm_start"), ADDRESS.withName("fixed_edges"),
      JAVA_INT.withName("fixed_edge_count"), JAVA_INT.withName("cities"), JAVA_INT.withName("dimensions"),
      JAVA_INT.withName("metric"), JAVA_INT.withName("start"), JAVA_INT.withName("end"));

  /** A short order of so many cities, with these `costs` from what one field of the struct points to. */
  static int[] order(Arena arena, int cities, String costs, String field, MemorySegment source) throws Throwable {
    MemorySegment tour = arena.allocate(TOUR), size = arena.allocate(JAVA_LONG), order = arena.allocate(JAVA_INT, cities);
    TOUR.varHandle(groupElement("size")).set(tour, 0L, (int) TOUR.byteSize());
    TOUR.varHandle(groupElement("cities")).set(tour, 0L, cities);
    TOUR.varHandle(groupElement("costs")).set(tour, 0L, function(costs, FunctionDescriptor.of(ADDRESS)).invoke());
    TOUR.varHandle(groupElement(field)).set(tour, 0L, source);

    function("demon_tour_workspace_size", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, ADDRESS)).invoke(tour, NULL, size);
    MemorySegment workspace = arena.allocate(size.get(JAVA_LONG, 0), 8);
    var type = FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, ADDRESS, JAVA_LONG, ADDRESS, JAVA_LONG, ADDRESS);
    int status = (int) function("demon_tour_solve", type).invoke(tour, NULL, workspace, workspace.byteSize(), order, (long) cities, NULL);
    if (status != 0) throw new IllegalArgumentException("status " + status);
    return order.toArray(JAVA_INT);
  }

  static int gap(MemorySegment user, int from, int to) {
    return Math.abs(from - to);
  }

  static long length(int[] order, java.util.function.ToDoubleBiFunction<Integer, Integer> cost) {
    double sum = 0;
    for (int at = 0; at < order.length; at++) sum += cost.applyAsDouble(order[at], order[(at + 1) % order.length]);
    return Math.round(sum);
  }

  public static void main(String[] arguments) throws Throwable {
    if (arguments.length > 0) {
      System.out.println(solve(arguments[0]));
      return;
    }
    System.out.println("route " + field("length", """
        {"kind": "tour", "points": [[0, 0], [30, 40], [0, 40], [30, 0]], "time": 0.05}"""));
    System.out.println("model " + field("energy", """
        {"command": "lp", "text": "max\\n 3 x + 2 y\\nst\\n 2 x + y <= 7\\n y <= 3\\ngen\\n x y\\nend"}"""));

    try (Arena arena = Arena.ofConfined()) {
      double[] xy = {0, 0, 30, 40, 0, 40, 30, 0, 15, 60};
      int[] order = order(arena, 5, "demon_costs_real_points", "data", arena.allocateFrom(JAVA_DOUBLE, xy));
      System.out.println("arrays " + length(order, (a, b) -> Math.hypot(xy[2 * a] - xy[2 * b], xy[2 * a + 1] - xy[2 * b + 1])));

      var type = FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT, JAVA_INT);
      MethodHandle gap = MethodHandles.lookup().findStatic(Example.class, "gap", type.toMethodType());
      order = order(arena, 10, "demon_costs_callback", "cost", Linker.nativeLinker().upcallStub(gap, type, arena));
      System.out.println("callback " + length(order, (a, b) -> gap(NULL, a, b)));
    }
  }
}
