import { testModels } from "./support/suite.ts";

testModels(({ has }) => !has("plain"));
