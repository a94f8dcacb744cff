"""The words that headings are made of, by the idea that each stands for. A plural's -s or -es need not be listed."""

WORDS = {
    "customer": "customer client cust buyer consignee recipient account acct debtor kunde kunden cliente clienti "
    "klant klanten klient kund müşteri pelanggan клиент клиента покупатель 客户 客戶 顾客 顧客 고객",
    "shop": "shop store outlet retailer dealer restaurant pub pharmacy school hospital filiale tienda loja magasin "
    "negozio winkel sklep toko магазин 门店 店舗",
    "depot": "depot warehouse wh whs dc cd cedis hub plant factory yard terminal fulfillment fulfilment distribution "
    "crossdock lager werk almacén almacenes bodega depósito armazém planta entrepôt usine magazzino magazijn magazyn "
    "depo gudang склад склада 仓库 倉庫 配送中心 창고",
    "site": "site facility facilities centre center centro candidate branch standort vestiging",
    "place": "location loc node point place stop station vertex ort punto ponto nodo lieu locatie ubicación 节点",
    "order": "order invoice shipment consignment ticket transaction line job task auftrag auftrags bestellung bestell "
    "pedido commande ordine заказ 订单",
    "origin": "from origin orig source src start pickup sender von origen origem origine départ desde van откуда 起点",
    "destination": "to destination dest dst target end drop dropoff delivery ship nach ziel destino arrivée hasta "
    "naar destinazione куда 终点",
    "id": "id code key ref reference identifier index idx uuid # código cod codice kod kode kennung identifiant sno "
    "serial seq код 编号 编码 序号 番号 코드",
    "number": "no nr num number nummer número n nº номер",
    "name": "name label nombre nome nom naam nazwa navn namn adı nama bezeichnung имя название наименование 名称 名 "
    "이름",
    "title": "company title description business firma empresa société bedrijf",
    "town": "city town village municipality district county stadt ciudad cidade ville città plaats город 城市",
    "address": "address street zip zipcode postal postcode post plz pin pincode cep phone tel mobile fax email "
    "country state province region zone adresse dirección contact driver manager owner rep",
    "lat": "lat latitude latitud latitudine lattitude latitute breite breitengrad breedtegraad szerokość enlem "
    "lintang широта 纬度 緯度 위도",
    "lon": "lon lng long longitude longitud longitudine longtitude logitude länge längengrad lengtegraad długość "
    "boylam bujur долгота 经度 経度 經度 경도",
    "x": "x easting east rechtswert",
    "y": "y northing north hochwert",
    "position": "coord coordinate coordinaten cord coor pos position gps geo geom geometry wkt wgs utm deg degree dd "
    "decimal koordinate koordinaten coordenada coordonnée координаты 坐标",
    "demand": "demand demanda demande dem qty quantity quantities requirement menge bedarf nachfrage cantidad "
    "quantité quantidade quantità qtd qte domanda vraag hoeveelheid aantal popyt zapotrzebowanie ilość efterfrågan "
    "talep miktar permintaan спрос количество потребность 需求 需求量 数量 需要 需要量 수요 수량",
    "bulk": "volume vol weight wt load unit item consumption usage tonnage gewicht volumen absatz peso poids unidad "
    "unidade unité consumo carga berat вес объем объём 重量",
    "sales": "sales amount population pop count anzahl ventas vendas ventes jumlah deliveries",
    "size": "size",
    "total": "total sum subtotal revenue turnover value gross extended umsatz gesamt importe",
    "cost": "cost costo coste custo coût costi kosten koszt kostnad expense opex fee charge maliyet biaya стоимость "
    "затраты расходы 成本 费用 費用 費 비용 비",
    "rent": "rent rental lease overhead miete pacht alquiler renta arriendo aluguel loyer affitto huur czynsz hyra "
    "kira sewa аренда 租金 賃料 임대료",
    "fixed": "fixed fix fixe fixo fijo fisso fissi vaste stały stałe sabit tetap opening setup standing apertura "
    "ouverture постоянные 固定 고정",
    "running": "operating operation operational running upkeep betrieb betriebs operación",
    "variable": "variable var variabel handling holding transport transportation shipping freight fuel picking "
    "production purchase",
    "price": "price preis precio preço prix prezzo prijs cena pris fiyat harga цена 价格 单价 価格 単価 가격 단가",
    "rate": "rate tariff tarif tarifa",
    "today": "today todays current currently now present actual actuel actuelle atual aktuell aktueller heute huidige "
    "hoy attuale",
    "another_time": "new old proposed planned previous last competitor future suggested recommended",
    "capacity": "capacity capacities cap kapazität capacidad capacidade capacité capacità capaciteit kapacitet "
    "pojemność kapasite kapasitas вместимость мощность емкость 容量 용량",
    "supply": "throughput supply output durchsatz oferta",
    "max": "max maximum maximal maximale máxima máximo limit upper ceiling",
    "min": "min minimum mínima mínimo lower",
    "used": "used utilisation utilization remaining free spare stock inventory returned returns",
    "penalty": "penalty penalties strafe penalización pénalité",
    "vehicle": "vehicle veh truck lorry fleet fahrzeug lkw vehículo veículo véhicule camión voertuig 车辆",
    "product": "product sku article artikel producto produit material goods",
    "type": "type kind category categories class group channel tier sector typ art gruppe kategorie tipo categoría "
    "grupo canal catégorie soort тип 类型",
    "segment": "segment segmento сегмент",
    "status": "status estado statut stato durum статус 状态",
    "active": "active enabled include included aktiv activo ativo actif attivo actief",
    "inactive": "inactive disabled exclude excluded inaktiv inactivo",
    "open": "open use operates geöffnet abierto ouvert uso",
    "existing": "existing exists bestehend existente existant",
    "time": "time duration hour hr minute mins second sec zeit dauer fahrzeit tiempo duración tempo temps durée tijd "
    "duur время 时间",
    "window": "window tw ready due earliest latest deadline",
    "date": "date datum fecha timestamp created дата 日期",
    "distance": "distance dist length "
    "entfernung distanz strecke distancia distanza afstand odległość mesafe jarak "
    "расстояние 距离 距離 거리",
    "area": "area sqm sqft sq square fläche",
    "share": "pct percent percentage ratio share std stdev sd variance deviation growth score rank rating priority "
    "factor probability",
    "": "per of the a in at de del da do di du la le por par pro je each avg average mean base expected estimated est "
    "forecast is has our for net selling sold paid ordered delivered storage road driving travel unitario unitaire "
    "liefer verkauf verkaufs venta vente в за на",
}
