// Stands for Mocha's own script, so it runs after Node's preloads. The first of those has left the work here.
(Reflect.get(process, Symbol.for("mutest.runMocha")) as () => void)();
