/** `npm test` takes the `usual` cases of a slow test, to stay quick. `npm run matrix` takes them all. */
export const inBreadth = (all, usual) =>
  process.env.MUTEST_ALL_CASES ? all : all.filter((each) => usual.includes(each.name ?? each));
