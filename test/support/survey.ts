import { askedBy } from "../../src/questions/registry.ts";
import { surveyStudy } from "../../src/survey/survey.ts";

export const surveyOf = (study) => surveyStudy(study, askedBy(study).ends);
