-- A store as format 1 wrote it. Every later release must open it, so never edit this file.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE parts (
        workspace TEXT NOT NULL, digest TEXT NOT NULL, content TEXT NOT NULL, PRIMARY KEY (workspace, digest));
INSERT INTO "parts" VALUES('0123456789abcdef0123456789abcdef','58797f665bfbd8629f3cd6223f42d490','[{"id":"D","x":0.0,"y":0.0,"fixed_cost":7.0}]');
INSERT INTO "parts" VALUES('0123456789abcdef0123456789abcdef','2fcc39a42bbab76bedd020ee205ea89f','[{"id":"007","name":"Café","x":3.0,"y":0.0,"demand":10.0},{"id":"B","x":0.0,"y":4.0,"demand":5.0,"status":"skip","segment":"loyal"}]');
INSERT INTO "parts" VALUES('0123456789abcdef0123456789abcdef','f53dff1c0a76ea5230ab2fcd7d5c0269','[[0.0,3.0,4.0],[2.0,0.0,5.0],[4.0,6.0,0.0]]');
INSERT INTO "parts" VALUES('0123456789abcdef0123456789abcdef','34967a5b40fd58da87670c8ab1fcf067','{"routes": [{"depot": "D", "stops": [{"customer": "007", "markup": 0.5}]}]}');
INSERT INTO "parts" VALUES('0123456789abcdef0123456789abcdef','49b10caf6c4ee9cce6da6aa6760c521a','[{"id":"007","name":"Café","x":3.0,"y":0.0,"demand":12.0},{"id":"B","x":0.0,"y":4.0,"demand":5.0,"status":"skip","segment":"loyal"}]');
CREATE TABLE saved (
        workspace TEXT NOT NULL, name TEXT NOT NULL, saved_at REAL NOT NULL, customers INTEGER NOT NULL,
        depots INTEGER NOT NULL, profit REAL, work TEXT NOT NULL, solved TEXT, PRIMARY KEY (workspace, name));
INSERT INTO "saved" VALUES('0123456789abcdef0123456789abcdef','Base case',1.79762536383993196489e+09,2,1,13.0,'{"scenario": {"format": 1, "name": "Two shops", "coordinates": "planar", "pricing": {"a": 2.0, "b": 0.1, "v": 1.0, "w": 10.0, "markups": [0.2, 0.5], "segments": {"loyal": {"a": 3.0, "b": 0.1, "v": 1.0}}}, "fleet": {"capacity": 50.0, "cost_per_distance": 1.0, "vehicles": 2}, "depots": "58797f665bfbd8629f3cd6223f42d490", "customers": "2fcc39a42bbab76bedd020ee205ea89f", "distance_matrix": "f53dff1c0a76ea5230ab2fcd7d5c0269"}, "drafts": [], "origin": "", "disposable": true}','{"status": "feasible", "method": "search", "bound": null, "seconds": 0.25, "message": "", "scenario": {"format": 1, "name": "Two shops", "coordinates": "planar", "pricing": {"a": 2.0, "b": 0.1, "v": 1.0, "w": 10.0, "markups": [0.2, 0.5], "segments": {"loyal": {"a": 3.0, "b": 0.1, "v": 1.0}}}, "fleet": {"capacity": 50.0, "cost_per_distance": 1.0, "vehicles": 2}, "depots": "58797f665bfbd8629f3cd6223f42d490", "customers": "2fcc39a42bbab76bedd020ee205ea89f", "distance_matrix": "f53dff1c0a76ea5230ab2fcd7d5c0269"}, "plan": "34967a5b40fd58da87670c8ab1fcf067"}');
CREATE TABLE steps (
        workspace TEXT NOT NULL, position INTEGER NOT NULL, label TEXT NOT NULL, work TEXT NOT NULL,
        PRIMARY KEY (workspace, position));
INSERT INTO "steps" VALUES('0123456789abcdef0123456789abcdef',0,'Start','{"scenario": {"format": 1, "name": "Two shops", "coordinates": "planar", "pricing": {"a": 2.0, "b": 0.1, "v": 1.0, "w": 10.0, "markups": [0.2, 0.5], "segments": {"loyal": {"a": 3.0, "b": 0.1, "v": 1.0}}}, "fleet": {"capacity": 50.0, "cost_per_distance": 1.0, "vehicles": 2}, "depots": "58797f665bfbd8629f3cd6223f42d490", "customers": "2fcc39a42bbab76bedd020ee205ea89f", "distance_matrix": "f53dff1c0a76ea5230ab2fcd7d5c0269"}, "drafts": [], "origin": "", "disposable": true}');
INSERT INTO "steps" VALUES('0123456789abcdef0123456789abcdef',1,'Edit customers','{"scenario": {"format": 1, "name": "Two shops", "coordinates": "planar", "pricing": {"a": 2.0, "b": 0.1, "v": 1.0, "w": 10.0, "markups": [0.2, 0.5], "segments": {"loyal": {"a": 3.0, "b": 0.1, "v": 1.0}}}, "fleet": {"capacity": 50.0, "cost_per_distance": 1.0, "vehicles": 2}, "depots": "58797f665bfbd8629f3cd6223f42d490", "customers": "49b10caf6c4ee9cce6da6aa6760c521a", "distance_matrix": "f53dff1c0a76ea5230ab2fcd7d5c0269"}, "drafts": [{"table": "depots", "cells": {"name": "Half filled"}, "replaces": null}], "origin": "", "disposable": false}');
CREATE TABLE workspaces (
        id TEXT PRIMARY KEY, is_home INTEGER NOT NULL, revision INTEGER NOT NULL, position INTEGER NOT NULL,
        solved TEXT);
INSERT INTO "workspaces" VALUES('0123456789abcdef0123456789abcdef',1,2,1,'{"status": "feasible", "method": "search", "bound": null, "seconds": 0.25, "message": "", "scenario": {"format": 1, "name": "Two shops", "coordinates": "planar", "pricing": {"a": 2.0, "b": 0.1, "v": 1.0, "w": 10.0, "markups": [0.2, 0.5], "segments": {"loyal": {"a": 3.0, "b": 0.1, "v": 1.0}}}, "fleet": {"capacity": 50.0, "cost_per_distance": 1.0, "vehicles": 2}, "depots": "58797f665bfbd8629f3cd6223f42d490", "customers": "2fcc39a42bbab76bedd020ee205ea89f", "distance_matrix": "f53dff1c0a76ea5230ab2fcd7d5c0269"}, "plan": "34967a5b40fd58da87670c8ab1fcf067"}');
COMMIT;
