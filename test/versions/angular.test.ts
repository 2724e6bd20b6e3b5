import { expect, test } from "vitest";
import { tempProject } from "../support/project.ts";
import { annotatedVerdicts } from "../support/runners.ts";
import { versionFolder, withPackagesOf } from "../support/versions.ts";

const architect = {
  build: {
    builder: "@angular/build:application",
    options: { browser: "src/main.ts", tsConfig: "tsconfig.json" },
    configurations: { development: {} },
  },
  test: { builder: "@angular/build:unit-test", options: { tsConfig: "tsconfig.json" } },
};
const compilerOptions = {
  strict: true,
  noUnusedLocals: true,
  skipLibCheck: true,
  target: "es2022",
  module: "preserve",
  types: [],
};

test("Angular's builder runs warm, builds again for an edit without a switch, and has the last word on types", async () => {
  const dir = tempProject({
    "package.json": JSON.stringify({
      scripts: { test: "ng test" },
      devDependencies: { "@angular/core": "21" },
    }),
    "angular.json": JSON.stringify({
      version: 1,
      cli: { analytics: false },
      projects: { app: { projectType: "application", root: "", sourceRoot: "src", architect } },
    }),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "src/main.ts": "export {};",
    "src/extra.ts": "export const extra = [3].map((each) => each);",
    "src/list.ts": `import { Component, input } from "@angular/core"; import { extra } from "./extra";
    @Component({ selector: "app-list", template: "{{ items() }}" })
    export class List {
      first = input(1);
      items(list: number[] = []): string {
        const step = 1;
        list.push(this.first()); // Killed
        list.push(...extra); // Killed: its import goes too
        list.slice(step); // Killed: only by the compiler
        return list.join();
      }
    }`,
    "src/list.spec.ts": `import { TestBed } from "@angular/core/testing"; import { expect, test } from "vitest"; import { List } from "./list";
      test("lists", async () => {
        const fixture = TestBed.createComponent(List);
        fixture.componentRef.setInput("first", 2);
        await fixture.whenStable();
        expect(fixture.nativeElement.textContent).toBe("2,3");
      });`,
  });
  withPackagesOf(versionFolder("runtimes"), dir);
  const { actual, expected, stderr, mutants } = await annotatedVerdicts(dir, ["src/list.ts", "-j1"]);
  expect(actual).toEqual(expected);
  expect(stderr).toContain("Runner angular, engine warm");
  expect(mutants.map(({ killedBy }) => killedBy?.length ?? 0)).toEqual([1, 1, 0]);
});
